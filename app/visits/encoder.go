package visits

import (
	"fmt"
	"slices"
	"sync"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/site"
	"shadowfix/store"
)

// maxUnsavedBlocks is more than the longest day of tracks, held while the disk takes none.
const maxUnsavedBlocks = 26 * 60

// Encoder packs seconds of tracks into strips for the store. One goroutine may
// add while another saves.
type Encoder struct {
	mu   sync.Mutex
	open visitors.Strip
	// unsaved ends with the open strip, and holds the others until they are saved.
	unsaved []store.TrackBlock
	// waiting seconds are not saved yet, and urgent says that someone is in them.
	waiting int
	urgent  bool
}

// Add takes the next second.
func (s *Encoder) Add(second visitors.Second) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.unsaved) >= maxUnsavedBlocks {
		return
	}
	if len(s.unsaved) == 0 || !s.open.Append(second) {
		s.open = visitors.Strip{}
		s.open.Append(second)
		s.unsaved = append(s.unsaved, store.TrackBlock{Start: second.T})
	}
	last := &s.unsaved[len(s.unsaved)-1]
	last.Seconds, last.Data = s.open.Seconds, s.open.Data
	s.waiting, s.urgent = s.waiting+1, s.urgent || len(second.People) > 0
}

// Save writes the seconds that wait, if someone is in them or evenEmpty is set.
// What fails to be written is tried again by the next call.
func (s *Encoder) Save(p *project.Project, origin site.Origin, evenEmpty bool) (saved bool, err error) {
	s.mu.Lock()
	strips, waiting, due := slices.Clone(s.unsaved), s.waiting, s.urgent || evenEmpty
	s.urgent = false
	s.mu.Unlock()
	if waiting == 0 || !due {
		return false, nil
	}
	err = p.Store().SaveTrackBlocks(origin, strips)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.urgent = true
		return false, fmt.Errorf("visitors are not being stored: %w", err)
	}
	// The last strip may have grown since.
	last := len(strips) - 1
	s.unsaved = slices.Delete(s.unsaved, 0, last)
	s.unsaved[0].ID = strips[last].ID
	s.waiting -= waiting
	return true, nil
}

// AddCrowd stores a made-up day as simulated tracks.
func AddCrowd(p *project.Project, day crowd.Day, watched ...site.Span) error {
	tracker, walks := crowd.Tracker{Interval: 1, Noise: 0.15, Losses: 0.1, Seed: day.Seed}, day.Walks()
	var strips Encoder
	sampler := visitors.NewSampler(tracker.Interval, strips.Add)
	for _, span := range watched {
		tracker.Track(walks, span, sampler.Add)
	}
	_, err := strips.Save(p, site.Simulated, true)
	return err
}
