package logfile

import (
	"cmp"
	"slices"

	"shadowfix/site"
)

// Tracks is ReadTracks with no options.
func Tracks(path string) ([]site.Update, site.Clock, error) {
	track, s, err := ReadTracks(path, Options{})
	return track, s.Clock, withoutMapping(err)
}

// ReadTracks reads a file of tracks, in any format of truth, as updates in time
// order. Targets that are stamped a moment apart are one update.
func ReadTracks(path string, o Options) ([]site.Update, Summary, error) {
	f, err := open(path, OfTracks, o)
	if err != nil {
		return nil, Summary{}, err
	}
	defer f.Close()
	var track []site.Update
	var unnamed []site.TruthRow
	updateAt := map[float64]int{}
	err = f.positions(maxRows+1, func(p position) error {
		i, ok := updateAt[p.T]
		if !ok {
			i, updateAt[p.T], track = len(track), len(track), append(track, site.Update{T: p.T})
		}
		if p.Target == "" && !ok {
			unnamed = append(unnamed, p.TruthRow)
		}
		if p.Known() {
			track[i].People = append(track[i].People, site.Estimate{Target: cmp.Or(p.Target, onlyTarget), Point: p.Point, Sigma: p.sigma})
		}
		return nil
	})
	if err != nil {
		return nil, f.summary(0), err
	}
	// A poor tracker jumps too, and is scored for it.
	if !slices.ContainsFunc(track, func(u site.Update) bool { return len(u.People) > 1 }) && areOfSeveral(unnamed) {
		f.Warn("it " + ofSeveral)
	}
	slices.SortFunc(track, func(a, b site.Update) int { return cmp.Compare(a.T, b.T) })
	track = joinUpdates(track)
	return track, f.summary(len(track)), nil
}

// longestStagger is the most seconds between the stamps of two targets of one update.
const longestStagger = 0.05

// joinUpdates makes one update, at its first time, of each run that a tracker
// stamped target by target. Taken apart, each would say that the others had
// gone. A run has no target twice, and is over well before the next is due.
func joinUpdates(track []site.Update) []site.Update {
	reach := min(0.45*usualPeriod(track), longestStagger)
	var joined []site.Update
	present := map[string]bool{}
	for i, u := range track {
		again := slices.ContainsFunc(u.People, func(e site.Estimate) bool { return present[e.Target] })
		if len(present) > 0 && len(u.People) > 0 && !again && u.T-track[i-1].T <= reach {
			last := &joined[len(joined)-1]
			last.People = append(last.People, u.People...)
		} else {
			clear(present)
			joined = append(joined, u)
		}
		for _, e := range u.People {
			present[e.Target] = true
		}
	}
	return joined
}

// usualPeriod returns the median seconds from a target's row to its next, and 1 if none has two.
func usualPeriod(track []site.Update) float64 {
	var periods []float64
	last := map[string]float64{}
	for _, u := range track {
		for _, e := range u.People {
			if before, ok := last[e.Target]; ok && u.T > before {
				periods = append(periods, u.T-before)
			}
			last[e.Target] = u.T
		}
	}
	if len(periods) == 0 {
		return 1
	}
	slices.Sort(periods)
	return periods[len(periods)/2]
}
