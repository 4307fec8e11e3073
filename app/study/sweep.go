package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/sweep"
	"shadowfix/internal/render/chart"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// Sweep says what to vary, and on what.
type Sweep struct {
	// Preset names a ready-made sweep. Methods replace its own, and Axes those
	// of the same name.
	Preset  string
	Methods []string
	// Axes have the form NAME=A,B,C.
	Axes []string
	// Runs names recordings of the project. None means all its runs that have truth.
	Runs []string
	// Simulate runs on a simulation of the project's site instead.
	Simulate bool
	// Scene names a built-in scene or a scene file, when there is no project.
	Scene   string
	Options project.TrackOptions
	// Cores is zero for all of them.
	Cores int
}

// Swept is a sweep that has been carried out.
type Swept struct {
	*sweep.Results
	Warnings []string

	// metric is the key of the figure that a preset's paper shows.
	metric  string
	request Sweep
	project *project.Project
	plan    sweep.Plan
	subject sweep.Subject
	jobs    []job
	// entrants are in the order of the plan's methods.
	entrants []entrant
}

// WithLook returns a copy whose figures and tables are set in another way.
func (s *Swept) WithLook(look evaluation.Look) *Swept {
	whole, results := *s, *s.Results
	whole.Results, results.Look = &results, look
	return &whole
}

// Drawn returns every figure, starting with the one that a preset's paper shows.
func (s *Swept) Drawn() []chart.Figure { return s.Figures(s.metric) }

// RunSweep runs a sweep on a project or, if p is nil, on a scene.
func RunSweep(ctx context.Context, p *project.Project, request Sweep, progress site.Progress) (*Swept, error) {
	s := &Swept{request: request, project: p}
	s.plan = sweep.Plan{Seed: cmp.Or(request.Options.Seed, project.DefaultSeed), Cores: request.Cores}
	if err := s.planAxes(); err != nil {
		return nil, app.Mistake(err)
	}
	gather := func() (string, error) { return s.gatherRuns(ctx, progress) }
	if p == nil || s.request.Simulate {
		gather = s.gatherScene
	}
	note, err := gather()
	if err != nil {
		return nil, err
	}
	s.Results, err = sweep.Run(ctx, s.plan, s.subject, progress)
	if errors.As(err, new(sweep.PlanError)) {
		err = app.Mistake(err)
	}
	if err != nil {
		return nil, err
	}
	s.Note, s.Warnings = note, append(s.Warnings, s.Caveats()...)
	if i := slices.IndexFunc(s.Rows, func(r sweep.Row) bool { return r.Err != nil }); i >= 0 {
		first := s.Rows[i]
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of %d trials have no result; the first is %s at %s: %v",
			s.Failed(), len(s.Rows), first.Method, strings.Join(first.Values, ", "), first.Err))
	}
	return s, nil
}

// planAxes reads the axes, and fills in the request from its preset.
func (s *Swept) planAxes() (err error) {
	r := &s.request
	if s.plan.Axes, err = parseAxes(r.Axes); err != nil || r.Preset == "" {
		return err
	}
	preset, err := sweep.PresetNamed(r.Preset)
	if err != nil {
		return err
	}
	ready, err := parseAxes(preset.Axes)
	ready = slices.DeleteFunc(ready, func(a sweep.Axis) bool {
		return slices.ContainsFunc(s.plan.Axes, func(own sweep.Axis) bool { return own.Name == a.Name })
	})
	s.plan.Axes = append(ready, s.plan.Axes...)
	if len(r.Methods) == 0 {
		r.Methods = preset.Methods
	}
	r.Scene = cmp.Or(r.Scene, preset.Scene)
	r.Simulate = r.Simulate || preset.Simulated && len(r.Runs) == 0
	s.metric = preset.Metric
	return err
}

func parseAxes(texts []string) ([]sweep.Axis, error) {
	axes := make([]sweep.Axis, len(texts))
	for i, text := range texts {
		var err error
		if axes[i], err = sweep.ParseAxis(text); err != nil {
			return nil, err
		}
	}
	return axes, nil
}

func (s *Swept) gatherRuns(ctx context.Context, progress site.Progress) (note string, err error) {
	runs, err := runsOf(s.project, s.request.Runs)
	if err != nil {
		return "", err
	}
	origin, methods := site.Replay, s.request.Methods
	s.request.Runs = nil
	for _, r := range runs {
		truth, err := truthFor(s.project, r, s.request.Options)
		if err = cmp.Or(err, scorable(r, truth)); err != nil {
			return "", err
		}
		jobs, err := prepareEach(s.project, r, methods, s.request.Options)
		if err != nil {
			return "", err
		}
		doubts, err := doubtsOf(ctx, s.project, r, truth, progress)
		if err != nil {
			return "", err
		}
		s.Warnings = append(s.Warnings, doubts...)
		// What the first run allows, the others must allow too.
		methods, s.plan.Methods, s.entrants = nil, nil, nil
		for _, job := range jobs {
			methods, s.entrants = append(methods, job.entrant.spelling()), append(s.entrants, job.entrant)
			s.plan.Methods = append(s.plan.Methods, sweep.Method{Method: job.Method, Values: job.Setup.Params})
			s.Warnings = append(s.Warnings, slices.DeleteFunc(job.Warnings, func(w string) bool { return slices.Contains(s.Warnings, w) })...)
		}
		job := jobs[0]
		s.jobs, s.request.Runs = append(s.jobs, job), append(s.request.Runs, r.Name)
		s.subject.Recordings = append(s.subject.Recordings, sweep.Recording{Name: r.Name, Setup: job.Setup, Readings: job.Readings, Odometry: job.Odometry, Truth: truth})
		if project.ShownOrigin(r) == site.Simulated {
			origin = site.Simulated
		}
	}
	return string(origin) + " · " + strings.Join(s.request.Runs, ", "), nil
}

func (s *Swept) gatherScene() (note string, err error) {
	o := s.request.Options
	if o.Baseline != "" || len(o.Train) > 0 || len(s.request.Runs) > 0 {
		return "", app.Mistake(errors.New("a simulated room makes its own run, baseline and training, so no recording can be named"))
	}
	scene, name, err := s.scene()
	if err != nil {
		return "", err
	}
	in, heard := project.Inputs{Baseline: &project.Recording{}}, project.NewLinkKinds(scene.Layout())
	if !o.NoTraining {
		in.Training = []project.Recording{{}}
	}
	const enoughToHearAll = 5 // seconds
	_ = scene.Take(enoughToHearAll, 1).Readings()(func(batch []site.Reading) error {
		heard.Add(batch)
		return nil // and a simulation has no errors of its own
	})
	chosen, err := chooseEach(in, s.request.Methods, o, heard)
	if err != nil {
		return "", fmt.Errorf("cannot track %s: %w", name, err)
	}
	s.subject = sweep.Subject{Scene: &scene, Smooth: o.Smooth, Device: o.Device, NoTraining: o.NoTraining}
	return string(site.Simulated) + " · " + name, s.setMethods(chosen)
}

func (s *Swept) scene() (scene sim.Scene, name string, err error) {
	if s.project == nil {
		if s.request.Scene == "" {
			return scene, "", app.Mistake(errors.New("a sweep needs a project, a scene or a preset"))
		}
		scene, err = sim.Load(s.request.Scene)
		return scene, s.request.Scene, err
	}
	scene, name = sim.SceneOf(s.project.Layout()), "the site of "+s.project.Name()
	if slices.ContainsFunc(s.request.Methods, needsDevice) {
		scene.People[0].Device, scene.Radio.SweepsPerSecond = cmp.Or(s.request.Options.Device, "beacon"), 0
	}
	if err := scene.Validate(); err != nil {
		return scene, name, fmt.Errorf("cannot simulate %s: %w", name, err)
	}
	return scene, name, nil
}

// needsDevice is false of a name that is no method, which is refused later.
func needsDevice(text string) bool {
	_, name := SplitLabel(text)
	m, err := app.ChooseMethod(name)
	return err == nil && m.Needs.Device
}

func (s *Swept) setMethods(chosen []entrant) error {
	s.entrants = chosen
	for _, e := range chosen {
		values, err := e.Values(e.settings...)
		if err != nil {
			return app.Mistake(err)
		}
		s.plan.Methods = append(s.plan.Methods, sweep.Method{Method: e.labelled(), Values: values})
	}
	return nil
}
