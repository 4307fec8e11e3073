package live

import (
	"context"
	"os"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/net/capture"
	"shadowfix/readers"
	"shadowfix/site"
)

// CaptureCaution is what a user should know before passing a capture on.
const CaptureCaution = "Passwords and tokens are left out. It does hold addresses, and the ids of whatever was heard."

// CaptureReaders is TestReaders that also keeps the bytes exchanged.
func CaptureReaders(ctx context.Context, p *project.Project, seconds float64, progress site.Progress, addresses ...string) (ReaderTest, error) {
	s, err := NewSession(p, addresses...)
	if err != nil {
		return ReaderTest{}, err
	}
	log, secrets := capture.New(app.Version), secretsOf(addresses)
	taps := make([]*capture.Tap, len(s.feeds))
	for i, f := range s.feeds {
		taps[i] = log.Tap(f.Name, secrets...)
		f.Source = tapped{f.Source, taps[i]}
	}
	t, err := testSession(ctx, s, seconds, progress)
	// The counts are those at the very end, so that they match the bytes.
	for i, last := range s.Status().Readers {
		said := append([]string{string(t.Readers[i].State), t.Readers[i].Detail}, t.Readers[i].Warnings...)
		taps[i].Add(capture.Record{Event: capture.Result, About: strings.Join(said, "; "), Readings: last.Readings, Skipped: last.Skipped})
	}
	t.Capture = log
	return t, err
}

// tapped is a source that reports what it exchanges.
type tapped struct {
	readers.Source
	tap *capture.Tap
}

func (t tapped) Run(ctx context.Context, sink readers.Sink) error {
	return t.Source.Run(capture.With(ctx, t.tap), sink)
}

// secretsOf returns the passwords and tokens of reader URLs, and those in the environment.
func secretsOf(addresses []string) (secrets []string) {
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "SHADOWFIX_") && (strings.HasSuffix(name, "_PASSWORD") || strings.HasSuffix(name, "_TOKEN")) {
			secrets = append(secrets, value)
		}
	}
	for _, address := range addresses {
		u, scheme, err := parseReader(address)
		if err != nil {
			continue
		}
		password, _ := u.User.Password()
		secrets = append(secrets, password)
		for _, o := range scheme.Options {
			if o.Secret {
				secrets = append(secrets, u.Query().Get(o.Name))
			}
		}
	}
	return secrets
}
