package live

import (
	"net/url"
	"strings"

	"shadowfix/readers"
)

// ReaderForm is a reader URL taken apart, as a form shows it.
type ReaderForm struct {
	Scheme readers.Scheme
	// Address is what stands between the scheme and the options: a host, a
	// device, a file or a scene.
	Address string
	Options map[string]string
}

// ReaderFormOf takes a reader URL apart.
func ReaderFormOf(address string) (ReaderForm, error) {
	u, scheme, err := parseReader(address)
	if err != nil {
		return ReaderForm{}, err
	}
	f := ReaderForm{Scheme: scheme, Address: readers.Path(u), Options: map[string]string{}}
	if u.User != nil {
		f.Address = u.User.String() + "@" + f.Address
	}
	for name, values := range u.Query() {
		f.Options[name] = values[0]
	}
	return f, nil
}

// inAddress escapes what would end the address within a URL, as the # of an MQTT topic would.
var inAddress = strings.NewReplacer("%", "%25", "#", "%23", "?", "%3F", " ", "%20")

// URL puts the form together. It leaves out options that are empty or at their default.
func (f ReaderForm) URL() string {
	address, prefix := strings.TrimSpace(f.Address), f.Scheme.Name+":"
	if strings.HasPrefix(f.Scheme.Example, prefix+"//") {
		prefix += "//"
		// A user and password are taken as a URL spells them.
		if user, rest, ok := strings.Cut(address, "@"); ok && !strings.Contains(user, "/") {
			prefix, address = prefix+user+"@", rest
		}
	}
	var query []string
	for _, o := range f.Scheme.Options {
		if value := strings.TrimSpace(f.Options[o.Name]); value != "" && value != o.Default {
			query = append(query, o.Name+"="+strings.ReplaceAll(url.QueryEscape(value), "%2C", ","))
		}
	}
	return strings.TrimSuffix(prefix+inAddress.Replace(address)+"?"+strings.Join(query, "&"), "?")
}

// ReaderName returns a reader URL as a project keeps it, without its secrets.
func ReaderName(address string) (string, error) {
	u, scheme, err := parseReader(address)
	if err != nil {
		return "", err
	}
	return scheme.Redact(u), nil
}
