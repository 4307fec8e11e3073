package unattended

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"unicode"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
)

// When is when a room starts counting by itself.
type When string

// The choices.
const (
	Off When = "off"
	// Login opens the kiosk when this user logs in, or in a build with no window starts serve.
	Login When = "login"
	// Boot starts serve with the computer, with nobody logged in.
	Boot When = "boot"
)

// Whens lists the choices.
var Whens = []When{Off, Login, Boot}

// Starter is one project's entry among what this user's system starts. The
// system's own files are the only record of it, so a copied project starts nowhere.
type Starter struct {
	system, program, project string
	// name is the same for the same project, and suits any system. home and config are the user's folders.
	name, home, config string
	window             bool
}

// StarterOf returns the entry of the project at path, which need not exist any more.
func StarterOf(path string, window bool) (s Starter, err error) {
	s = Starter{system: runtime.GOOS, window: window}
	var failed [4]error
	s.program, failed[0] = os.Executable()
	s.project, failed[1] = filepath.Abs(project.Beside(path, ""))
	s.home, failed[2] = os.UserHomeDir()
	s.config, failed[3] = os.UserConfigDir()
	plain := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return -1
		}
		return r
	}, app.FileName(strings.TrimSuffix(filepath.Base(s.project), project.Extension)))
	s.name = fmt.Sprintf("shadowfix-%s-%08x", plain, crc32.ChecksumIEEE([]byte(s.project)))
	return s, errors.Join(failed[:]...)
}

// When returns the present choice.
func (s Starter) When() When {
	for _, when := range []When{Boot, Login} {
		for _, e := range s.entries(when) {
			if text, err := os.ReadFile(e.path); err == nil && strings.Contains(string(text), s.mark(when)) {
				return when
			}
		}
	}
	return Off
}

// String says what will happen.
func (s Starter) String() string {
	switch when := s.When(); {
	case when == Off:
		return "This room does not start counting by itself."
	case when == Boot:
		return fmt.Sprintf("From the next start of this computer, the room counts with no window, as the service %s.", s.name)
	case s.window:
		return "From your next login, the kiosk opens and counts. For that to follow a power cut, let the computer log in by itself."
	}
	return "From your next login, the room counts with no window."
}

// CheckReady returns why a project would count nothing if it started by itself.
func CheckReady(p *project.Project) error {
	readers, err := live.Readers(p)
	if err == nil && len(readers) == 0 {
		err = fmt.Errorf("%s has no reader of its own, so it would count nothing; add one first", p.Path())
	}
	return err
}

// Set makes the choice. It starts and stops nothing now. If it fails, the old choice stays.
func (s Starter) Set(ctx context.Context, when When) error {
	var chosen entry
	if when != Off {
		all := s.entries(when)
		if len(all) == 0 {
			return fmt.Errorf("on this system Shadowfix cannot start itself at %s", when)
		}
		if strings.ContainsFunc(s.program+s.project, unicode.IsControl) {
			return fmt.Errorf("%q cannot be started by itself, since its path has a control character", s.project)
		}
		if when == Boot {
			// Only then does systemd start a user's services without a login.
			if out, err := exec.CommandContext(ctx, "loginctl", "enable-linger").CombinedOutput(); err != nil {
				return fmt.Errorf("starting at boot needs systemd, and 'loginctl enable-linger' failed: %s", cmp.Or(strings.TrimSpace(string(out)), err.Error()))
			}
		}
		chosen = all[0]
		if err := chosen.install(); err != nil {
			return err
		}
	}
	for _, e := range append(s.entries(Login), s.entries(Boot)...) {
		if e.path != chosen.path {
			if err := e.remove(); err != nil {
				return err
			}
		}
	}
	return nil
}

// entry is a file that has a system start something, with the link that enables it, if it needs one.
type entry struct{ path, text, link string }

func (e entry) install() error {
	if err := os.MkdirAll(filepath.Dir(cmp.Or(e.link, e.path)), 0o755); err != nil {
		return err
	}
	if err := app.WriteFile(e.path, func(w io.Writer) error { _, err := io.WriteString(w, e.text); return err }); err != nil || e.link == "" {
		return err
	}
	if err := os.Symlink(e.path, e.link); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (e entry) remove() error {
	for _, path := range []string{e.link, e.path} {
		if err := os.Remove(path); path != "" && err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
