package live

import (
	"context"
	"encoding/gob"
	"slices"
	"sync"
	"time"

	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
)

// HostsRoom names the source of a session that mirrors another process's.
const HostsRoom = "The room, as another Shadowfix counts it"

var hostGoneFault = Fault{
	Kind: "off", Status: Down, Headline: "Not counting", Advice: "The Shadowfix that counts this room has stopped. This window follows it again when it starts.",
	Detail: "The Shadowfix that counts this room does not answer. To count in this window instead, close the project and open it again.",
}

// mirror is the source of a guest's session: the host's readings, so that they can
// be recorded here, and its snapshots, so that both show one count and one health.
type mirror struct {
	project *project.Project
	session *Session

	mu sync.Mutex
	// latest came at heard, and is kept without its readings.
	latest bulletin
	heard  time.Time
	// out is nil while the host is away.
	out *gob.Encoder
}

// mirrorFor returns nil unless the project is a guest, and the readers asked for are the project's or the host's.
func mirrorFor(p *project.Project, addresses []string) *mirror {
	if !p.IsGuest() {
		return nil
	}
	m := &mirror{project: p, latest: bulletin{Shot: &Snapshot{Origin: site.Live}}}
	if conn, err := p.DialHost(); err == nil {
		var first bulletin
		if conn.SetDeadline(time.Now().Add(staleAfter)) == nil && gob.NewDecoder(conn).Decode(&first) == nil {
			m.note(first)
		}
		_ = conn.Close() // Run makes its own
	}
	known, _ := Readers(p) // the host's are enough
	for _, r := range m.latest.Shot.Readers {
		known = append(known, r.Name)
	}
	for _, address := range addresses {
		if name, _ := ReaderName(address); !slices.Contains(known, name) {
			return nil
		}
	}
	return m
}

func (m *mirror) newSession() *Session {
	var source readers.Source = m
	if m.latest.Staged {
		source = stagedMirror{m}
	}
	m.session = SessionOf(m.project, Reader{HostsRoom, source})
	m.session.mirror = m
	return m.session
}

// Mirrors reports whether the session only shows, and can record, what another process is counting.
func (s *Session) Mirrors() bool { return s.mirror != nil }

func (m *mirror) note(b bulletin) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.latest, m.heard = bulletin{Shot: b.Shot, Staged: b.Staged}, time.Now()
}

func (m *mirror) newest() (*Snapshot, time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.latest.Shot, m.heard
}

// Origin implements readers.Source.
func (m *mirror) Origin() site.Origin {
	shot, _ := m.newest()
	return shot.Origin
}

// Run implements readers.Source. It outlasts a restart of the host.
func (m *mirror) Run(ctx context.Context, sink readers.Sink) error {
	for {
		m.listen(ctx, sink)
		if ctx.Err() == nil {
			sink.Health(readers.Health{State: readers.Reconnecting, Detail: "it does not answer"})
		}
		if !readers.Sleep(ctx, time.Second) {
			return nil
		}
	}
}

func (m *mirror) listen(ctx context.Context, sink readers.Sink) {
	conn, err := m.project.DialHost()
	if err != nil {
		return
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	m.speakBy(gob.NewEncoder(conn))
	defer m.speakBy(nil)
	for in := gob.NewDecoder(conn); ; {
		var b bulletin
		if in.Decode(&b) != nil || b.Shot == nil {
			return
		}
		before, _ := m.newest()
		m.note(b)
		sink.Health(healthOfAll(b.Shot.Readers))
		sink.Readings(b.Readings)
		if b.Shot.Counted() && b.Shot.T != before.T {
			m.session.onUpdate.call(b.Shot.Update)
		}
	}
}

// healthOfAll is that of the first reader that is not connected, so that a recording marks the gap.
func healthOfAll(all []ReaderStatus) readers.Health {
	for _, r := range all {
		if r.State != readers.Connected {
			return readers.Health{State: readers.Reconnecting, Detail: r.Name + " is " + string(r.State)}
		}
	}
	return readers.Health{State: readers.Connected}
}

// status is the host's snapshot, with this process's site and recording.
func (m *mirror) status() *Snapshot {
	latest, heard := m.newest()
	shot := *latest
	if time.Since(heard) > staleAfter {
		shot = Snapshot{Origin: latest.Origin, Showing: Stopped, Why: hostGoneFault.Detail, Update: site.Update{T: site.Unknown}, Health: HealthOf(hostGoneFault)}
	}
	shot.Layout = m.project.Layout()
	if r := m.session.Recorder(); r != nil {
		status := r.Status()
		shot.Recording = &status
	}
	return &shot
}

func (m *mirror) speakBy(out *gob.Encoder) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.out = out
}

// stagedMirror is the mirror of a simulated room. It implements readers.Steerable.
type stagedMirror struct{ *mirror }

func (m stagedMirror) Clear()            { m.direct(direction{Clear: true}) }
func (m stagedMirror) Walk(p site.Point) { m.direct(direction{Walk: true, To: p}) }
func (m stagedMirror) Resume()           { m.direct(direction{}) }

func (m stagedMirror) direct(d direction) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.out != nil {
		_ = m.out.Encode(d) // a host that is gone has no room to direct
	}
}
