//go:build !nogui

package ui

import (
	"context"

	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/site"
)

// NewRoom implements kit.Shell.
func (s *shell) NewRoom(plan *site.FloorPlan) {
	s.root.NewFile("New room on this plan", "next room"+project.Extension, func(path string) {
		s.askToReplace(func() {
			s.load("Making the project", func(context.Context, site.Progress) (*project.Project, error) { return floorplan.NewRoom(path, plan) }, func(err error) {
				if !s.root.Error("Could not make the project", err) {
					s.Notify("The plan is to scale. Draw this room's outline next.")
				}
			})
		})
	})
}
