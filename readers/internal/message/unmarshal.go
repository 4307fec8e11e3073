package message

import (
	"encoding/json"

	quick "github.com/segmentio/encoding/json"
)

// Unmarshal is encoding/json's, at the speed that a day's events in a file call
// for. What fails is tried again the slow way, whose errors Plain knows.
func Unmarshal[T any](text []byte, into *T) error {
	if quick.Unmarshal(text, into) == nil {
		return nil
	}
	*into = *new(T)
	return json.Unmarshal(text, into)
}
