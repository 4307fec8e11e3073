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
	// secretWords are in the names of secrets. ESPresense's keys are in known_irks.
	secretWords = `pass(?:word|wd|phrase|code)|(?:\b|_)pass\b|pwd|token|secret|psk|(?:api|access|private|network)[_-]?key|authorization|credential`
	// quotedName ends a name in JSON, in JSON within a JSON string, or as Python prints it.
	quotedName = `(?i)((?:` + secretWords + `|irk)\w*(?:\\?"|')\s*:\s*`
	bareName   = `(?i)((?:` + secretWords + `|known_irks)\w*[ \t]*[:=][ \t]*`
)

// namedSecrets find a value by its name, which is their first group.
var namedSecrets = []struct {
	*regexp.Regexp
	instead string
}{
	{regexp.MustCompile(quotedName + `")(?:[^"\\]|\\.)*`), hidden},
	{regexp.MustCompile(quotedName + `\\")(?:[^"\\]|\\\\\\"|\\[^"])*`), hidden},
	{regexp.MustCompile(quotedName + `')(?:[^'\\]|\\.)*`), hidden},
	{regexp.MustCompile(quotedName + `)\d+`), "0"},
	{regexp.MustCompile(quotedName + `\[)[^\]]*`), ""},
	// A password may have spaces. The padding of base 64, as in a kit's lines, is no value.
	{regexp.MustCompile(bareName + `(?:\\?")?)[^\s"=,}\]](?:[^"\\\r\n]|\\[^"])*`), hidden},
}

var (
	// secretTopic is one whose whole payload is a secret.
	secretTopic = regexp.MustCompile(`(?i)(?:` + secretWords + `|known_irks)\w*(?:/set)?$`)
	userInfo    = regexp.MustCompile(`(://[^\s/:@"]*:)[^\s/@"]+@`)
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
	for _, named := range namedSecrets {
		data = named.ReplaceAll(data, []byte("${1}"+named.instead))
	}
	return userInfo.ReplaceAll(data, []byte("${1}"+hidden+"@"))
}
