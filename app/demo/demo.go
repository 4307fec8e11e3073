// Package demo makes the demo project, of a simulated RFID gallery.
package demo

import (
	"context"
	"errors"
	"os"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// Run names the demo project's recording of one visitor.
const Run = "one visitor"

// Create makes a project of the simulated RFID gallery: its site, reader
// and baseline, and two runs with truth. It never replaces a file.
func Create(ctx context.Context, path string, progress site.Progress) (*project.Project, error) {
	p, err := project.Create(path)
	if err != nil {
		return nil, err
	}
	if err := fill(ctx, p, progress); err != nil {
		return nil, errors.Join(err, p.Close(), os.Remove(path))
	}
	return p, nil
}

func fill(ctx context.Context, p *project.Project, progress site.Progress) error {
	scene, err := sim.Load(scenes.Demo)
	if err != nil {
		return err
	}
	if err := errors.Join(p.SetLayout(scene.Layout()), live.SetReaders(p, []string{live.DemoReader})); err != nil {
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
		{Run, site.Run, scene.WithPeople(alone).Take(scene.People[0].Every, 3)},
		{"two visitors", site.Run, scene.Take(scene.Duration, 4)},
	}
	steps := float64(len(takes) + 1)
	for i, take := range takes {
		progress.Report("Making the demo", float64(i)/steps)
		if _, err := p.AddSimulated(ctx, take.name, take.role, take.Take); err != nil {
			return err
		}
	}
	progress.Report("Making the demo", float64(len(takes))/steps)
	return addVisitors(ctx, p)
}
