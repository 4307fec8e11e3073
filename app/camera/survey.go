package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/lens"
	"shadowfix/vision/survey"
)

// Footage is what is kept of a survey's pictures: the markers' corners, and no pixel.
type Footage struct {
	Views      survey.Views `json:"views"`
	Camera     lens.Camera  `json:"camera"`
	Dictionary string       `json:"dictionary"`
	Simulated  bool         `json:"simulated,omitempty"`
}

// Film adds views to the footage, and calls grew, if it is not nil, after each.
// Whatever the error, the views so far stay.
func (ft *Footage) Film(ctx context.Context, f Filming, m Markers, calibration Lens, grew func()) error {
	d, err := m.dictionary()
	simulated := f.Camera.Kind == SimulatedCamera
	switch {
	case err != nil:
		return err
	case len(ft.Views) > 0 && ft.Dictionary != d.Name:
		return fmt.Errorf("the survey so far is of dictionary %s: go back to that, or start a new survey", ft.Dictionary)
	case len(ft.Views) > 0 && ft.Simulated != simulated:
		return errors.New("one survey cannot mix the simulated room with a real one: start a new survey")
	}
	ft.Dictionary, ft.Simulated = d.Name, simulated
	s := spotter{lens: calibration, dictionary: d}
	defer s.close()
	var pace throttle
	tour := func() (vision.Source, error) { return simulatedTour(m, f.built, uint64(len(ft.Views)+1), f.pace()) }
	err = f.each(ctx, "Looking for markers", tour, func(frame vision.Frame) error {
		if pace.skips(frame) {
			return nil
		}
		seen, err := s.spot(frame)
		if err != nil {
			return err
		}
		kept, err := ft.Views.Add(seen)
		if ft.Camera = s.camera; !kept {
			pace.after(frame)
		} else if grew != nil {
			grew()
		}
		note := fmt.Sprintf("%d views kept. Markers in this one: %d.", len(ft.Views), len(seen))
		if blind := s.blind(); blind != nil {
			note = app.Sentence(blind.Error())
		}
		f.preview(Preview{Frame: frame, Markers: seen, Note: note})
		return err
	})
	return cmp.Or(err, s.blind())
}

// Solve makes the map.
func (ft *Footage) Solve(ctx context.Context, m Markers, progress site.Progress) (survey.Map, error) {
	return survey.Solve(ctx, ft.Views, survey.Options{Camera: ft.Camera, Size: m.Size, Origin: m.Origin, Progress: progress})
}

// Survey is a map of markers, and what the surveyor has said about it.
type Survey struct {
	// Filmed is the map from the pictures alone.
	Filmed survey.Map `json:"map"`
	// Views counts those kept, and Problem says why they make no map yet.
	Views     int    `json:"views"`
	Problem   string `json:"problem,omitempty"`
	Simulated bool   `json:"simulated,omitempty"`

	Tapes   []survey.Tape   `json:"tapes,omitempty"`
	Anchors []survey.Anchor `json:"anchors,omitempty"`
	// OnPlan is where the map lay when its nodes were last placed, or nil.
	OnPlan *survey.Alignment `json:"on_plan,omitempty"`
}

var (
	savedFootage = project.Setting[Footage]{Key: "survey-views"}
	savedSurvey  = project.Setting[Survey]{Key: "survey"}
)

// FilmSurvey adds to the project's survey. The map is solved and stored again
// and again meanwhile, so that the markers appear as they are filmed, and
// neither a failure nor cancelling loses what was seen.
func FilmSurvey(ctx context.Context, p *project.Project, f Filming) error {
	m, err := MarkersOf(p)
	if err != nil {
		return err
	}
	ft, err := savedFootage.Get(p)
	if err != nil {
		return err
	}
	if f.Camera.Kind == SimulatedCamera {
		if err := mountPlan(p); err != nil {
			return err
		}
		f.built = mountedPlan(p)
	}
	before, newest := len(ft.Views), make(chan Footage, 1)
	meanwhile, stop := context.WithCancel(ctx)
	var solver sync.WaitGroup
	solver.Go(func() { solveMeanwhile(meanwhile, p, newest, m) })
	err = ft.Film(ctx, f, m, LensOf(p, f.Camera.Name), func() {
		select {
		case <-newest:
		default:
		}
		newest <- ft // views are only ever appended, so the copy stays as it is
	})
	stop()
	solver.Wait()
	if len(ft.Views) == before {
		return err
	}
	return cmp.Or(keepFootage(ctx, p, ft, m, f.Progress), err)
}

// solveMeanwhile leaves at least two thirds of a core to the camera.
func solveMeanwhile(ctx context.Context, p *project.Project, newest <-chan Footage, m Markers) {
	for rest := time.Duration(0); readers.Sleep(ctx, max(rest, 700*time.Millisecond)); {
		select {
		case <-ctx.Done():
		case ft := <-newest:
			began := time.Now()
			_ = keepFootage(ctx, p, ft, m, nil) // a fault shows again when the filming ends
			rest = 2 * time.Since(began)
		}
	}
}

func keepFootage(ctx context.Context, p *project.Project, ft Footage, m Markers, progress site.Progress) error {
	if err := savedFootage.Set(p, ft); err != nil {
		return err
	}
	filmed, err := ft.Solve(ctx, m, progress)
	return cmp.Or(savedSurvey.Update(p, func(s *Survey) {
		s.Views, s.Simulated = len(ft.Views), ft.Simulated
		if ctx.Err() != nil {
			return
		}
		if s.Filmed.Origin != filmed.Origin {
			s.OnPlan = nil
		}
		if s.Filmed, s.Problem = filmed, ""; err != nil {
			s.Problem = app.Sentence(err.Error())
		}
	}), ctx.Err())
}

// SolveSurvey makes the map again from the views so far, as after a change of origin or size.
func SolveSurvey(ctx context.Context, p *project.Project, progress site.Progress) error {
	m, err := MarkersOf(p)
	if err != nil {
		return err
	}
	ft, err := savedFootage.Get(p)
	if err != nil || len(ft.Views) == 0 {
		return err
	}
	return keepFootage(ctx, p, ft, m, progress)
}

// KeepSurvey replaces the project's survey by one made elsewhere.
func KeepSurvey(p *project.Project, m Markers, ft Footage, s Survey) error {
	if err := SetMarkers(p, m); err != nil {
		return err
	}
	return errors.Join(savedFootage.Set(p, ft), savedSurvey.Set(p, s), KeepLens(p, ft.Camera))
}

// NewSurvey forgets the views and the map. Nodes, bindings, tapes and anchors
// stay, so that the next survey shows what has moved.
func NewSurvey(p *project.Project) error {
	return errors.Join(savedFootage.Set(p, Footage{}), savedSurvey.Update(p, func(s *Survey) { *s = Survey{Tapes: s.Tapes, Anchors: s.Anchors} }))
}

// SetTapes replaces the survey's taped distances, if the map can be scaled by them.
func SetTapes(p *project.Project, tapes []survey.Tape) (refused error) {
	err := savedSurvey.Update(p, func(s *Survey) {
		for _, t := range tapes {
			if !slices.Contains(s.Tapes, t) {
				_, unseen := s.Filmed.Measure(t)
				_, absurd := s.Filmed.Scaled([]survey.Tape{t})
				refused = cmp.Or(refused, t.Validate(), unseen, absurd)
			}
		}
		if refused == nil {
			s.Tapes = tapes
		}
	})
	return cmp.Or(refused, err)
}

// SetAnchors replaces the places on the floor plan that the survey is laid onto.
func SetAnchors(p *project.Project, anchors []survey.Anchor) error {
	return savedSurvey.Update(p, func(s *Survey) { s.Anchors, s.OnPlan = anchors, nil })
}
