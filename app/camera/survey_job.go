package camera

import (
	"cmp"
	"context"

	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// SurveyJob is a whole survey in one go, from the pictures to the nodes.
type SurveyJob struct {
	Markers Markers
	// Lens may be nil: the survey then finds the lens from the pictures.
	Lens Lens
	// Tapes and Anchors are the project's where they are nil. Bindings add to the project's.
	Tapes    []survey.Tape
	Anchors  []survey.Anchor
	Bindings bind.Bindings
	// Level lays the map on a floor even with no project and no anchors.
	Level bool
	// Place moves the project's bound nodes to where the survey has them.
	Place bool
}

// Run films, solves, passes the result to deliver, and then keeps it in the
// project, which may be nil. If the camera fails on the way, the survey so far
// is still delivered.
func (j SurveyJob) Run(ctx context.Context, p *project.Project, f Filming, deliver func(*Surveyed) error) (err error) {
	var layout site.Layout
	var before Surveyed
	if p != nil {
		if before, err = SurveyOf(p); err != nil {
			return err
		}
		if err = f.aimAt(p); err != nil {
			return err
		}
		layout = p.Layout()
	}
	s := before.next()
	if j.Anchors != nil {
		s.Anchors = j.Anchors
	}
	if j.Tapes != nil {
		s.Tapes = j.Tapes
	}
	for _, b := range j.Bindings {
		before.Bindings = before.Bindings.With(b)
	}

	var footage Footage
	failure := footage.Film(ctx, f, j.Markers, j.Lens, nil)
	if len(footage.Views) == 0 || ctx.Err() != nil {
		return cmp.Or(failure, ctx.Err())
	}
	if s.Filmed, err = footage.Solve(ctx, j.Markers, s.Earlier, f.Progress); err != nil {
		return cmp.Or(failure, err)
	}
	s.Views, s.Simulated = len(footage.Views), footage.Simulated
	result := s.On(layout, before.Bindings)
	if p == nil && s.Anchors == nil && !j.Level {
		// Nothing is laid on a plan, so the origin marker's own axes hold, wherever it hangs.
		result.Alignment.Pose = geom.Identity
		_, result.Err = s.Filmed.Scaled(s.Tapes)
	}
	if _, err := result.Map.AlignFrom(geom.Identity, j.Anchors); err != nil {
		result.Err = err // only an earlier survey's anchors may be gone
	}
	if result.Err != nil {
		return cmp.Or(failure, result.Err)
	}
	if err = deliver(&result); err == nil && p != nil {
		err = cmp.Or(KeepSurvey(p, j.Markers, footage, s), Bind(p, j.Bindings...))
	}
	if err == nil && j.Place {
		err = PlaceNodes(p)
	}
	return cmp.Or(failure, err)
}
