package fingerprint

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"shadowfix/trackers"
)

// Cached returns the model that models keeps under key, or trains and saves it.
// A model that cannot be decoded is trained again.
func Cached[Model any](models trackers.Models, key string, train func() (*Model, error)) (*Model, error) {
	if models == nil {
		return train()
	}
	if saved, ok := models.Load(key); ok {
		model := new(Model)
		if gob.NewDecoder(bytes.NewReader(saved)).Decode(model) == nil {
			return model, nil
		}
	}
	model, err := train()
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(model); err != nil {
		return nil, fmt.Errorf("saving the trained model: %w", err)
	}
	models.Save(key, encoded.Bytes())
	return model, nil
}
