package app

import (
	"context"
	"errors"
	"os"

	"shadowfix/assets/scenes"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// DemoReader is the demo project's reader.
const DemoReader = "sim:" + scenes.Demo

// DemoRun names the demo project's recording of one visitor.
const DemoRun = "one visitor"

// demoHooks add to a new demo project, once it has its site and recordings.
var demoHooks []func(context.Context, *Project) error

// CreateDemo makes a project of the simulated RFID gallery: its site, reader
// and baseline, and two runs with truth. It never replaces a file.
func CreateDemo(ctx context.Context, path string, progress site.Progress) (*Project, error) {
	p, err := Create(path)
	if err != nil {
		return nil, err
	}
	if err := p.fillDemo(ctx, progress); err != nil {
		return nil, errors.Join(err, p.Close(), os.Remove(path))
	}
	return p, nil
}

func (p *Project) fillDemo(ctx context.Context, progress site.Progress) error {
	scene, err := sim.Load(scenes.Demo)
	if err != nil {
		return err
	}
	if err := errors.Join(p.SetLayout(scene.Layout()), p.SetReaders([]string{DemoReader})); err != nil {
		return err
	}
	alone := scene.People[0]
	alone.Every = 0
	takes := []struct {
		name string
		role site.Role
		sim.Take
	}{
		{"empty room", site.Baseline, scene.WithPeople().Take(30, 2)},
		{DemoRun, site.Run, scene.WithPeople(alone).Take(scene.People[0].Every, 3)},
		{"two visitors", site.Run, scene.Take(scene.Duration, 4)},
	}
	steps := float64(len(takes) + len(demoHooks))
	for i, take := range takes {
		progress.Report("Making the demo", float64(i)/steps)
		if _, err := p.AddSimulated(ctx, take.name, take.role, take.Take); err != nil {
			return err
		}
	}
	for i, hook := range demoHooks {
		progress.Report("Making the demo", float64(len(takes)+i)/steps)
		if err := hook(ctx, p); err != nil {
			return err
		}
	}
	return nil
}
