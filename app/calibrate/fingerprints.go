package calibrate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/table"
	"shadowfix/site"
	"shadowfix/trackers"
)

// ErrNoTraining says that a project has no fingerprints to judge.
var ErrNoTraining = errors.New("there is no training yet: record spots or a walk, or import a recording with the role training and its truth")

// Fingerprints is a project's training, judged against today's site. It is read-only.
type Fingerprints struct {
	*fingerprint.Review
	layout site.Layout
	origin site.Origin
}

// LoadFingerprints judges the training that o picks. It is that of a carried device
// if o names one, or if no two nodes of the site hear each other.
func LoadFingerprints(ctx context.Context, p *project.Project, o project.TrackOptions, progress site.Progress) (*Fingerprints, error) {
	in, err := p.InputsOf(project.Recording{}, o)
	if err != nil {
		return nil, err
	}
	if len(in.Training) == 0 {
		return nil, ErrNoTraining
	}
	setup, err := p.Setup(in, trackers.Method{}, o)
	if err != nil {
		return nil, err
	}
	setup.Progress = progress
	f, carried := &Fingerprints{layout: in.Layout, origin: site.Replay}, true
	for _, r := range in.Training {
		heard, err := p.LinkKindsOf(r, in.Layout)
		if err != nil {
			return nil, err
		}
		carried = carried && !heard.Fixed
		if r.Origin == site.Simulated {
			f.origin = site.Simulated
		}
	}
	set, err := gatherFingerprints(ctx, setup, carried || o.Device != "")
	if err != nil {
		return nil, err
	}
	if f.Review, err = fingerprint.NewReview(ctx, set, in.Layout, progress); err != nil {
		return nil, err
	}
	return f, nil
}

func gatherFingerprints(ctx context.Context, setup trackers.Setup, carried bool) (fingerprint.Set, error) {
	if carried {
		return fingerprint.Carried(ctx, setup)
	}
	links, err := fingerprint.NewLinks(ctx, setup, fingerprint.Trim{})
	if err != nil {
		return fingerprint.Set{}, err
	}
	return links.Gather(ctx, setup)
}

// Summary says in sentences what there is, what to expect and what to do next.
func (f *Fingerprints) Summary() []string {
	kind := "links"
	if f.Carried {
		kind = "access points"
	}
	lines := []string{
		fmt.Sprintf("%d places and %d %s.", len(f.Places), len(f.Streams), kind),
		fmt.Sprintf("Left out in turn, a place is found %.2f m off (median); tracking usually does better.", f.Median),
	}
	if f.Next.Known() {
		lines = append(lines, fmt.Sprintf("One more spot would help most at %.2f, %.2f.", f.Next.X, f.Next.Y))
	}
	return lines
}

// StreamNames lists the links or access points.
func (f *Fingerprints) StreamNames() []string {
	names := make([]string, len(f.Streams))
	for i, s := range f.Streams {
		names[i] = s.Name
	}
	return names
}

// Stream returns the position of the link or access point of that name.
func (f *Fingerprints) Stream(name string) (int, error) {
	key := func(name string) string { return site.Key(strings.ReplaceAll(name, " ", "")) }
	i := slices.IndexFunc(f.Streams, func(s fingerprint.Stream) bool { return key(s.Name) == key(name) })
	if i < 0 {
		return 0, app.Mistake(fmt.Errorf("the training has no link or access point %q; it has %s", name, app.Listed(f.StreamNames(), 6)))
	}
	return i, nil
}

// Table lists the places with their leave-one-out errors.
func (f *Fingerprints) Table() table.Table {
	t := table.Table{Columns: []table.Column{{Key: "x"}, {Key: "y"}, {Key: "seconds"}, {Key: "error"}}}
	for i, p := range f.Places {
		t.Rows = append(t.Rows, []table.Cell{table.Number(p.X), table.Number(p.Y), table.Number(p.Seconds), table.Number(f.Errors[i])})
	}
	return t
}

// SpotTable lists spots with their numbers and states.
func SpotTable(spots []Spot) table.Table {
	t := table.Table{Columns: []table.Column{{Key: "spot"}, {Key: "x"}, {Key: "y"}, {Key: "state"}}}
	for i, s := range spots {
		t.Rows = append(t.Rows, []table.Cell{table.Number(i + 1), table.Number(s.X), table.Number(s.Y), table.Text(s.State())})
	}
	return t
}

// FingerprintMap names a picture of the fingerprints.
type FingerprintMap string

// The pictures. The last two are of one stream.
const (
	ErrorMap       FingerprintMap = "error"
	GainMap        FingerprintMap = "gain"
	SignalMap      FingerprintMap = "signal"
	UncertaintyMap FingerprintMap = "uncertainty"
)

// FingerprintMaps lists the pictures.
var FingerprintMaps = []FingerprintMap{ErrorMap, GainMap, SignalMap, UncertaintyMap}

// OfStream reports whether the picture is of one link or access point.
func (m FingerprintMap) OfStream() bool { return m == SignalMap || m == UncertaintyMap }

// Scene returns a picture, without the floor plan. One of a stream takes a moment to fit.
func (f *Fingerprints) Scene(which FingerprintMap, stream int) (*mapdraw.Scene, error) {
	scene := &mapdraw.Scene{Layout: f.layout, Origin: f.origin, HideNodeLabels: true, HideZoneLabels: true, Field: f.Need, Caption: "Where one more spot would help"}
	for _, p := range f.Places {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: p.Point, Ink: mapdraw.Plain, Size: 2.5})
	}
	if which == ErrorMap {
		scene.Field, scene.Caption = f.ErrorField(), "Median leave-one-out error "+strconv.FormatFloat(f.Median, 'f', 2, 64)+" m"
	}
	if !which.OfStream() {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: f.Next, Label: "Next spot", Shape: mapdraw.Diamond, Ink: mapdraw.Bad, Size: 8})
		return scene, nil
	}
	signal, uncertainty, err := f.Maps(stream)
	if scene.Field, scene.Caption = signal, f.Streams[stream].Name; which == UncertaintyMap {
		scene.Field = uncertainty
	}
	if s := f.Streams[stream]; f.Carried {
		scene.Selected = []string{s.Name}
	} else {
		scene.Paths = []mapdraw.Path{{Points: []site.Point{s.A, s.B}, Ink: mapdraw.Bad, Dashed: true}}
	}
	return scene, err
}

// SaveFingerprintMap writes a scene as a PNG file, over the project's floor plan.
func SaveFingerprintMap(p *project.Project, path string, scene mapdraw.Scene) error {
	return app.WriteFile(path, func(w io.Writer) error { return p.WriteMap(w, &scene, 1200, 900) })
}
