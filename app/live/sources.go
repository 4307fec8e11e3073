package live

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers"
	"shadowfix/readers/find3"
	"shadowfix/readers/impinj"
	"shadowfix/readers/llrp"
	"shadowfix/readers/mqtt"
	"shadowfix/readers/replay"
	"shadowfix/readers/serial"
	"shadowfix/readers/sim"
	"shadowfix/readers/wifi"
)

var schemes = []readers.Scheme{
	emulatorScheme,
	find3.Scheme,
	impinj.Scheme,
	llrp.Scheme,
	mqtt.Scheme,
	mqtt.SecureScheme,
	replay.Scheme,
	serial.Scheme,
	sim.Scheme,
	wifi.Scheme,
}

// Schemes lists every kind of reader URL.
func Schemes() []readers.Scheme { return slices.Clone(schemes) }

// The reader URLs that simulate the project's own layout, directly and by way of LLRP.
const (
	SimulatedSite = "sim:site"
	emulatedSite  = "emulator:site"
)

// DemoReader is the demo project's reader.
const DemoReader = "sim:" + scenes.Demo

// Reader is a source and what to call it.
type Reader struct {
	// Name is the URL without its secrets.
	Name   string
	Source readers.Source
}

// parseReader returns a reader URL and its scheme. Its errors never repeat the
// URL, which may hold a password.
func parseReader(address string) (*url.URL, readers.Scheme, error) {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil {
		return nil, readers.Scheme{}, app.Mistake(errors.New("a reader's address must be a URL such as llrp://192.168.1.20; in a password or file name, write % as %25, / as %2F, ? as %3F and # as %23"))
	}
	names := make([]string, len(schemes))
	for i, s := range schemes {
		if s.Name == u.Scheme {
			return u, s, nil
		}
		names[i] = s.Name + ":"
	}
	return nil, readers.Scheme{}, app.Mistake(fmt.Errorf("a reader's address starts with one of %s", strings.Join(names, " ")))
}

// OpenReader checks a reader URL and returns its source, without connecting.
func OpenReader(p *project.Project, address string) (Reader, error) {
	u, scheme, err := parseReader(address)
	if err != nil {
		return Reader{}, err
	}
	switch u.Scheme + ":" + u.Opaque {
	case SimulatedSite:
		scheme.Open = func(u *url.URL) (readers.Source, error) { return sim.Open(sim.SceneOf(p.Layout()), u) }
	case emulatedSite:
		scheme.Open = func(u *url.URL) (readers.Source, error) { return emulate(sim.SceneOf(AsBuilt(p.Layout())), u) }
	}
	r := Reader{Name: scheme.Redact(u)}
	if r.Source, err = scheme.Source(u); err != nil {
		err = fmt.Errorf("reader %s: %w", refusedName(u), err)
		if errors.As(err, new(*fs.PathError)) {
			return Reader{}, err
		}
		return Reader{}, app.Mistake(err)
	}
	return r, nil
}

// refusedName says which reader is meant by a URL that is not as it should be,
// so that a secret may stand in any part of it.
func refusedName(u *url.URL) string {
	switch {
	case strings.Contains(u.Opaque+u.Path+u.RawQuery+u.Fragment, "@"):
		// A password with / ? or # in it has run on past the host.
		return u.Scheme + ":"
	case u.Host != "":
		return u.Scheme + "://" + u.Host
	case u.Scheme == serial.Scheme.Name, u.Scheme == replay.Scheme.Name, u.Scheme == sim.Scheme.Name, u.Scheme == emulatorScheme.Name:
		return u.Scheme + ":" + readers.Path(u)
	}
	return u.Scheme + ":"
}

// WithoutSecrets returns a message in which each of the words that is a URL
// with a host is cut down to that host, if it may hold a secret.
func WithoutSecrets(message string, words []string) string {
	for _, word := range words {
		name, _, isURL := strings.Cut(word, "://")
		if !isURL || !strings.Contains(message, word) {
			continue
		}
		short := name + ":"
		if u, scheme, err := parseReader(word); err == nil {
			if short = refusedName(u); scheme.Redact(u) == word && (u.Scheme != find3.Scheme.Name || u.Path == "" && u.User == nil) {
				continue
			}
		} else if !strings.ContainsAny(word, "@?") {
			continue
		}
		message = strings.ReplaceAll(message, word, short)
	}
	return message
}

var savedReaders = project.Setting[[]string]{Key: "readers"}

// Readers returns the URLs of the project's own readers, which Live, the kiosk
// and serve connect to. They hold no passwords.
func Readers(p *project.Project) ([]string, error) { return savedReaders.Get(p) }

// SetReaders replaces the project's readers, leaving out their passwords.
func SetReaders(p *project.Project, addresses []string) error {
	clean := make([]string, 0, len(addresses))
	for _, address := range addresses {
		u, scheme, err := parseReader(address)
		if err != nil {
			return err
		}
		if name := scheme.Redact(u); !slices.Contains(clean, name) {
			clean = append(clean, name)
		}
	}
	return savedReaders.Set(p, clean)
}
