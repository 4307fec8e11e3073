package camera

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/vision/survey"
)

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
	// Earlier has the markers of the survey before, on the plan, or is nil.
	// EarlierAdrift is true if nothing tied that one to the plan.
	Earlier       *survey.Map `json:"earlier,omitempty"`
	EarlierAdrift bool        `json:"earlier_adrift,omitempty"`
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
	if err := f.aimAt(p); err != nil {
		return err
	}
	before, newest := len(ft.Views), make(chan Footage, 1)
	meanwhile, stop := context.WithCancel(ctx)
	var solver sync.WaitGroup
	solver.Go(func() { solveMeanwhile(meanwhile, p, newest, m) })
	err = ft.Film(ctx, f, m, CalibrationOf(p, f.Camera.Name), func() {
		select {
		case <-newest:
		default:
		}
		newest <- ft // views are only ever appended and lenses replaced, so the copy stays as it is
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
	before, err := savedSurvey.Get(p)
	if err != nil {
		return err
	}
	filmed, err := ft.Solve(ctx, m, before.Earlier, progress)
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
	err := errors.Join(savedFootage.Set(p, ft), savedSurvey.Set(p, s))
	for _, l := range ft.Lenses {
		if l.Source == survey.Calibrated && !slices.ContainsFunc(s.Filmed.Lenses, survey.FittedLens.Contradicted) {
			err = cmp.Or(err, keepInProject(p, l.Camera))
		}
	}
	return err
}

// NewSurvey forgets the views and the map. Nodes, bindings, tapes, anchors and
// the markers' places stay, so that the next survey shows what has moved.
func NewSurvey(p *project.Project) error {
	s, err := SurveyOf(p)
	if err != nil {
		return err
	}
	return errors.Join(savedFootage.Set(p, Footage{}), savedSurvey.Set(p, s.next()))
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
