package capture

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
)

const (
	hidden = "HIDDEN"
	// shortestSecret keeps a password such as "1" from wrecking every number.
	// The sources never hand over their own passwords; this is only about echoes.
	shortestSecret = 4
	secretName     = `(?i)((?:pass(?:word|wd|phrase)|pwd|token|secret|psk|api[_-]?key|authorization|irk)\w*`
)

var (
	quoted   = regexp.MustCompile(secretName + `"\s*:\s*")(?:[^"\\]|\\.)*`)
	numeric  = regexp.MustCompile(secretName + `"\s*:\s*)\d+`)
	bare     = regexp.MustCompile(strings.Replace(secretName, "|irk", "", 1) + `[ \t]*[:=][ \t]*)[^\s"&,;]+`)
	userInfo = regexp.MustCompile(`(://[^\s/:@"]*:)[^\s/@"]+@`)
	// ESPresense names a phone by the key that resolves its random addresses.
	resolvingKey = regexp.MustCompile(`(?i)irk:[0-9a-f]{32}`)
)

// hide takes out the tap's own secrets, and any value whose name says that it is one.
func (t *Tap) hide(data []byte) []byte {
	for _, secret := range t.secrets {
		if len(secret) >= shortestSecret {
			data = []byte(strings.NewReplacer(secret, hidden, strings.ToLower(secret), hidden).Replace(string(data)))
		}
	}
	data = resolvingKey.ReplaceAllFunc(data, func(key []byte) []byte {
		sum := sha256.Sum256(key)
		return fmt.Appendf(nil, "irk:%s-%x", hidden, sum[:4])
	})
	data = quoted.ReplaceAll(data, []byte("${1}"+hidden))
	data = numeric.ReplaceAll(data, []byte("${1}0"))
	data = bare.ReplaceAll(data, []byte("${1}"+hidden))
	return userInfo.ReplaceAll(data, []byte("${1}"+hidden+"@"))
}
