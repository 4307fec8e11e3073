package live

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/net/capture"
	"shadowfix/readers"
	"shadowfix/readers/impinj"
	"shadowfix/readers/llrp"
	"shadowfix/site"
)

// AddReader checks a reader URL and saves it with the project, in place of the
// reader called old if there is one. It returns the name that it is saved
// under, which has no password.
func AddReader(p *project.Project, address, old string) (name string, err error) {
	r, err := OpenReader(p, address)
	if err != nil {
		return "", err
	}
	saved, err := Readers(p)
	if err != nil {
		return "", err
	}
	for _, other := range saved {
		if other != old && SameDevice(other, r.Name) {
			return "", fmt.Errorf("the project has this reader already, as %s", other)
		}
	}
	if i := slices.Index(saved, old); i >= 0 {
		saved[i] = r.Name
	} else {
		saved = append(saved, r.Name)
	}
	if err := distinctAntennas(saved); err != nil {
		return "", err
	}
	return r.Name, SetReaders(p, saved)
}

// RemoveReader takes a reader off the project's list. Its recordings stay.
func RemoveReader(p *project.Project, address string) error {
	saved, err := Readers(p)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(saved, func(name string) bool { return SameDevice(name, address) })
	if exact := slices.Index(saved, address); exact >= 0 {
		i = exact
	}
	if i < 0 {
		return errors.New("the project has no such reader")
	}
	return SetReaders(p, slices.Delete(saved, i, i+1))
}

// SameDevice reports whether two URLs differ in no more than options and user.
func SameDevice(a, b string) bool {
	x, _, errA := parseReader(a)
	y, _, errB := parseReader(b)
	return errA == nil && errB == nil && x.Scheme == y.Scheme && readers.Path(x) == readers.Path(y)
}

// distinctAntennas refuses RFID readers whose antennas would have the same ids.
func distinctAntennas(addresses []string) error {
	named := map[string]string{}
	for _, address := range addresses {
		u, scheme, err := parseReader(address)
		if err != nil || !slices.Contains([]string{llrp.Scheme.Name, impinj.Scheme.Name, emulatorScheme.Name}, scheme.Name) && address != DemoReader {
			continue
		}
		name := u.Query().Get("name")
		if first, twice := named[name]; twice {
			return fmt.Errorf("the antennas of %s would have the same ids as those of %s; remove one of the two, or give a real reader a name of its own, as in name=east", address, first)
		}
		named[name] = address
	}
	return nil
}

// ReaderTest is what readers did during a short connection.
type ReaderTest struct {
	Origin   site.Origin
	Readers  []ReaderStatus
	Links    []linkhealth.Link
	Verdicts []linkhealth.Verdict
	// Capture is what was exchanged, if that was asked for and the readers could be opened.
	Capture *capture.Log
}

// Err says which readers sent nothing, or is nil if all sent something.
func (t ReaderTest) Err() (err error) {
	for _, r := range t.Readers {
		switch {
		case r.Readings > 0:
		case r.State == readers.Connected:
			err = errors.Join(err, fmt.Errorf("%s is connected but hears nothing%s", r.Name, strings.Join(append([]string{"."}, r.Warnings...), " ")))
		case r.State == readers.Connecting:
			err = errors.Join(err, fmt.Errorf("%s has not answered", r.Name))
		default:
			err = errors.Join(err, fmt.Errorf("%s sent nothing: %s", r.Name, r.Detail))
		}
	}
	return err
}

const (
	// testPatience is how long a test waits for a reader to connect or to fail,
	// and testRetries how long one that failed may try again.
	testPatience = 15 * time.Second
	testRetries  = 2500 * time.Millisecond
)

// TestReaders connects to readers, or with none to the project's own, listens
// for so many seconds, and disconnects. It stores nothing.
func TestReaders(ctx context.Context, p *project.Project, seconds float64, progress site.Progress, addresses ...string) (ReaderTest, error) {
	s, err := NewSession(p, addresses...)
	if err != nil {
		return ReaderTest{}, err
	}
	return testSession(ctx, s, seconds, progress)
}

func testSession(ctx context.Context, s *Session, seconds float64, progress site.Progress) (ReaderTest, error) {
	var heard linkhealth.Monitor
	s.OnReadings(heard.Readings)
	s.Start()
	began, listening := time.Now(), time.Now()
	shot := s.Status()
	for ; time.Since(listening).Seconds() < seconds && readers.Sleep(ctx, 50*time.Millisecond); shot = s.Status() {
		is := func(state readers.State) bool {
			return slices.ContainsFunc(shot.Readers, func(r ReaderStatus) bool { return r.State == state })
		}
		if waited := time.Since(began); is(readers.Connecting) && waited < testPatience || is(readers.Reconnecting) && waited < testRetries {
			listening = time.Now()
			progress.Report("Connecting", site.Unknown)
			continue
		}
		if !is(readers.Connected) {
			break
		}
		progress.Report("Listening", time.Since(listening).Seconds()/seconds)
	}
	t := ReaderTest{Origin: shot.Origin, Readers: shot.Readers, Links: heard.Links()}
	t.Verdicts = linkhealth.Verdicts(t.Links, s.project.Layout())
	return t, errors.Join(ctx.Err(), s.Close())
}

// AddHeard adds to the site those of the nodes that it lacks, and returns how many that was.
func AddHeard(p *project.Project, nodes []site.Node) (added int, err error) {
	err = p.EditLayout(func(l *site.Layout) {
		index := site.NewIndex(l.Nodes)
		for _, n := range nodes {
			if index.Find(n.ID) < 0 {
				l.Nodes, added = append(l.Nodes, n), added+1
			}
		}
	})
	return added, err
}

// FindReaders asks by mDNS for LLRP readers, and gathers answers for so many
// seconds. It asks the whole local network, unless given one address.
func FindReaders(ctx context.Context, only string, seconds float64) ([]llrp.Found, error) {
	ask := llrp.LocalNetwork
	if only != "" {
		var err error
		if ask, err = netip.ParseAddrPort(only); err != nil {
			ask, err = netip.ParseAddrPort(fmt.Sprintf("%s:%d", only, llrp.LocalNetwork.Port()))
		}
		if err != nil || !ask.Addr().Is4() {
			return nil, app.Mistake(fmt.Errorf("the address to ask must be like 192.168.1.50 or 192.168.1.50:5353, not %q", only))
		}
	}
	return llrp.Find(ctx, ask, time.Duration(seconds*float64(time.Second)))
}
