//go:build !nogui

package ui

// survey starts a survey from a video or photos, in a new project if none is open.
func (s *shell) survey(paths []string) {
	if s.open == nil {
		s.newProject("First save the project for the survey", func() { s.survey(paths) })
		return
	}
	s.GoTo("Survey")
	s.root.Drop(paths)
}
