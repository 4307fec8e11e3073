//go:build !nogui

package analyse

import (
	"time"

	"shadowfix/internal/analysis/evaluation"
	"shadowfix/site"
)

// player is the moment of an evaluation that is on show.
type player struct {
	*evaluation.Evaluation
	// changed is called after anything below has.
	changed func()

	now, speed float64
	playing    bool
	lastTick   time.Time
	// leading is the entry whose links are shown and whose updates are stepped through.
	leading *evaluation.Entry
	// peaks have yet to be visited, largest first.
	peaks []evaluation.Peak
}

// load keeps the moment while the recording stays the same.
func (p *player) load(e *evaluation.Evaluation) {
	if p.Evaluation == nil || p.Recording != e.Recording {
		p.now, p.playing = e.Span.From, false
		if scored := e.Scored(); len(scored) > 0 {
			p.now = scored[0].Alignment.Frames[0].T
		}
	}
	p.Evaluation, p.leading, p.peaks = e, e.Entries[0], nil
}

func (p *player) share() float64 {
	if p.Evaluation == nil || p.Span.Duration() <= 0 {
		return 0
	}
	return (p.now - p.Span.From) / p.Span.Duration()
}

func (p *player) seek(t float64) {
	p.now = min(max(t, p.Span.From), p.Span.To)
	p.changed()
}

func (p *player) step(updates int) {
	p.playing = false
	p.seek(p.leading.Step(p.now, updates))
}

func (p *player) toggle() {
	p.playing, p.lastTick = !p.playing, time.Now()
	if p.playing && p.now >= p.Span.To {
		p.now = p.Span.From
	}
	p.changed()
}

func (p *player) tick() {
	if !p.playing {
		return
	}
	t := p.now + time.Since(p.lastTick).Seconds()*p.speed
	p.lastTick, p.playing = time.Now(), t < p.Span.To
	p.seek(t)
}

// seekPeak goes to the largest error within a span, if there is one.
func (p *player) seekPeak(within site.Span) bool {
	peaks := p.Peaks(within, 1)
	if len(peaks) > 0 {
		p.visit(peaks[0])
	}
	return len(peaks) > 0
}

// nextPeak goes through the worst moments, and then starts again.
func (p *player) nextPeak() {
	if len(p.peaks) == 0 {
		p.peaks = p.Peaks(p.Span, 10)
	}
	if len(p.peaks) > 0 {
		p.visit(p.peaks[0])
		p.peaks = p.peaks[1:]
	}
}

func (p *player) visit(peak evaluation.Peak) {
	p.playing, p.leading = false, peak.Entry
	p.seek(peak.T)
}
