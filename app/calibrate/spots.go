package calibrate

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/store"
)

// sameSpot is the distance, in metres, within which two places are one spot.
const sameSpot = 0.25

// Calibration is how a project's baseline and fingerprints are collected.
type Calibration struct {
	// Countdown is the seconds allowed to leave the room, or to reach the next spot.
	Countdown float64 `json:"countdown"`
	// Device is the id of the device carried in training. Without one, a device
	// that is heard far more than any other is taken for it.
	Device string `json:"device,omitempty"`
	Silent bool   `json:"silent,omitempty"`
}

// Calibrating is the project's choice of them.
var Calibrating = project.Setting[Calibration]{Key: "calibration", Default: Calibration{Countdown: 10}}

// plannedSpots is nil until the user has kept or changed the proposal.
var plannedSpots = project.Setting[[]site.Point]{Key: "spots"}

// Spot is a place at which to stand for training.
type Spot struct {
	site.Point
	// Recordings were made there, oldest first.
	Recordings []project.Recording
	// Done is false if there is none, or if they were cut short or a node has moved since.
	Done bool
}

// State says in a word or two how the spot stands.
func (s Spot) State() string {
	switch {
	case s.Done:
		return "recorded"
	case len(s.Recordings) > 0:
		return "to redo"
	}
	return "to do"
}

// Spots returns the planned spots in walking order, and then any others that
// were recorded. What is done follows from the recordings, so it outlasts a restart.
func Spots(p *project.Project) ([]Spot, error) {
	planned, err := plannedSpots.Get(p)
	if err != nil {
		return nil, err
	}
	if planned == nil {
		planned = proposal(p, DefaultSpacing(p))
	}
	var spots []Spot
	for _, at := range planned {
		// The floor may have been drawn again since they were planned.
		if layout := p.Layout(); !layout.HasFloor() || layout.OnFloor(at) {
			spots = append(spots, Spot{Point: at})
		}
	}
	return withRecordings(p, spots)
}

func withRecordings(p *project.Project, spots []Spot) ([]Spot, error) {
	const briefest = 8.0 // seconds; anything shorter was interrupted
	all, err := p.Recordings()
	if err != nil {
		return nil, err
	}
	moved := map[store.LayoutID]bool{}
	for _, r := range all {
		truth, err := trainingTruth(p, r)
		if err != nil {
			return nil, err
		}
		at := stoodAt(truth)
		if !at.Known() {
			continue
		}
		if _, checked := moved[r.Layout]; !checked {
			then, err := p.LayoutOf(r)
			if err != nil {
				return nil, err
			}
			moved[r.Layout] = fingerprint.Moved(then, p.Layout())
		}
		i := slices.IndexFunc(spots, func(s Spot) bool { return s.Dist(at) < sameSpot })
		if i < 0 {
			i, spots = len(spots), append(spots, Spot{Point: at})
		}
		spots[i].Recordings = append(spots[i].Recordings, r)
		spots[i].Done = spots[i].Done || !moved[r.Layout] && r.Span.Duration() >= briefest
	}
	return spots, nil
}

// trainingTruth returns a recording's truth if it is finished training, and otherwise nil.
func trainingTruth(p *project.Project, r project.Recording) (*site.Truth, error) {
	if r.Role != site.Training || !r.HasTruth || r.State == store.Ongoing {
		return nil, nil
	}
	return p.Truth(r)
}

// stoodAt returns where truth stays, which is unknown if it does not.
func stoodAt(truth *site.Truth) site.Point {
	rows := truth.Rows()
	if len(rows) == 0 || slices.ContainsFunc(rows, func(row site.TruthRow) bool { return row.Dist(rows[0].Point) > sameSpot }) {
		return nowhere
	}
	return rows[0].Point
}

// FinishedRecordings lists the recordings of a role, oldest first, less any being made.
func FinishedRecordings(p *project.Project, role site.Role) ([]project.Recording, error) {
	all, err := p.Recordings()
	return slices.DeleteFunc(all, func(r project.Recording) bool { return r.Role != role || r.State == store.Ongoing }), err
}

// DefaultSpacing returns the spacing of spots that suits the site, in metres.
func DefaultSpacing(p *project.Project) float64 {
	c, _ := Calibrating.Get(p) // a setting that cannot be read names no device
	return fingerprint.DefaultSpacing(p.Layout().Floor(), c.Device != "")
}

func proposal(p *project.Project, spacing float64) []site.Point {
	layout := p.Layout()
	if !layout.HasExtent() {
		return nil
	}
	return fingerprint.Propose(layout, spacing)
}

// ProposeSpots replaces the plan by spots about spacing metres apart. Those
// already recorded stay, and none is proposed beside them.
func ProposeSpots(p *project.Project, spacing float64) error {
	if !(spacing >= 0.5 && spacing <= 50) {
		return app.Mistake(fmt.Errorf("spots must be from 0.5 to 50 m apart, not %g", spacing))
	}
	planned := proposal(p, spacing)
	if len(planned) == 0 {
		return errors.New("the site has no free floor: give it an area, or place its nodes")
	}
	recorded, err := withRecordings(p, nil)
	if err != nil {
		return err
	}
	for _, s := range recorded {
		if i := slices.IndexFunc(planned, func(at site.Point) bool { return at.Dist(s.Point) < spacing/2 }); i >= 0 {
			planned[i] = s.Point
		}
	}
	return plannedSpots.Set(p, planned)
}

// AddSpot adds a spot to the end of the plan, unless it has one there.
func AddSpot(p *project.Project, at site.Point) error {
	if layout := p.Layout(); !at.Known() || layout.HasFloor() && !layout.OnFloor(at) {
		return app.Mistake(fmt.Errorf("a spot at %.2f, %.2f would be outside the site's area, or inside an obstacle", at.X, at.Y))
	}
	return editSpots(p, func(planned []site.Point) []site.Point {
		if slices.ContainsFunc(planned, func(q site.Point) bool { return q.Dist(at) < sameSpot }) {
			return planned
		}
		return append(planned, at)
	})
}

// DeleteSpot takes a spot out of the plan, and deletes its recordings for good.
func DeleteSpot(p *project.Project, spot Spot) error {
	// The spot may have been recorded again since the caller listed it.
	spots, err := Spots(p)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(spots, func(s Spot) bool { return s.Point == spot.Point }); i >= 0 {
		spot = spots[i]
	}
	for _, r := range spot.Recordings {
		if err := p.Delete(r); err != nil {
			return err
		}
	}
	return editSpots(p, func(planned []site.Point) []site.Point {
		return slices.DeleteFunc(planned, func(at site.Point) bool { return at == spot.Point })
	})
}

// DeleteSpotsAt deletes the spot at each place, or none if any place has no spot.
func DeleteSpotsAt(p *project.Project, places []site.Point) error {
	spots, err := Spots(p)
	if err != nil {
		return err
	}
	var doomed []Spot
	for _, at := range places {
		i := NearestSpot(spots, at)
		if i < 0 {
			return app.Mistake(fmt.Errorf("%s has no spots", p.Path()))
		}
		if spots[i].Dist(at) > sameSpot {
			return app.Mistake(fmt.Errorf("there is no spot at %g,%g; the nearest is at %.2f,%.2f", at.X, at.Y, spots[i].X, spots[i].Y))
		}
		doomed = append(doomed, spots[i])
	}
	for _, spot := range doomed {
		err = errors.Join(err, DeleteSpot(p, spot))
	}
	return err
}

func editSpots(p *project.Project, edit func([]site.Point) []site.Point) error {
	spots, err := Spots(p)
	if err != nil {
		return err
	}
	planned := make([]site.Point, len(spots))
	for i, s := range spots {
		planned[i] = s.Point
	}
	return plannedSpots.Set(p, edit(planned))
}

// ToDo returns the positions in spots of those that are not done.
func ToDo(spots []Spot) (which []int) {
	for i, s := range spots {
		if !s.Done {
			which = append(which, i)
		}
	}
	return which
}

// NearestSpot returns the position in spots of the one nearest at, or -1 if there is none.
func NearestSpot(spots []Spot, at site.Point) int {
	nearest := -1
	for i, s := range spots {
		if nearest < 0 || s.Dist(at) < spots[nearest].Dist(at) {
			nearest = i
		}
	}
	return nearest
}
