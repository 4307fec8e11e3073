package camera

import (
	"fmt"

	"shadowfix/vision/survey"
)

// next returns the empty survey that follows this one. It remembers where the
// markers were, so that it can work from the few that stay.
func (s *Surveyed) next() Survey {
	next := Survey{Tapes: s.Tapes, Anchors: s.Anchors, Earlier: s.Earlier, EarlierAdrift: s.EarlierAdrift}
	if kept := s.Map.Kept(s.Alignment.Pose, s.rejoinable()); s.Err == nil && kept != s.rejoinable() {
		next.Earlier, next.EarlierAdrift = kept, s.Adrift
	}
	return next
}

// rejoinable returns the earlier survey if this one lies in its coordinates.
func (s *Surveyed) rejoinable() *survey.Map {
	if s.rejoined {
		return s.Earlier
	}
	return nil
}

// rejoin lays the map on the markers that have stayed since the earlier survey.
// Anchors that were all filmed have the last word.
func (s *Surveyed) rejoin() error {
	r, err := s.Map.Rejoin(s.Earlier)
	if err != nil {
		return err
	}
	s.Map, s.Alignment, s.Adrift, s.rejoined = r.Map, r.Alignment, s.EarlierAdrift, true
	s.Aligned = fmt.Sprintf("Aligned to %d markers that stayed from the earlier survey, which it misses by %.1f cm.", r.Stayed, 100*r.Misfit)
	if anchored, err := s.Map.AlignFrom(r.Pose, s.Anchors); err == nil && len(s.Anchors) > 1 {
		s.Alignment, s.Adrift = anchored, false
		s.Aligned = fmt.Sprintf("Levelled on %d markers that stayed, and aligned to %d anchors, which it misses by %.1f cm.", r.Stayed, len(s.Anchors), 100*anchored.Misfit)
	}
	return nil
}
