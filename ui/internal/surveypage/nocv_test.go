//go:build !nogui && nocv

package surveypage_test

import (
	"testing"

	"shadowfix/app/project"
	"shadowfix/ui/internal/uitest"
)

func TestThePageExplainsABuildWithoutOpenCV(t *testing.T) {
	w := uitest.Start(t, demoProject(t, func(*project.Project) error { return nil }))
	w.Click("Survey")
	w.Wait("without OpenCV")
	w.Screenshot("survey-nocv")
	w.Quit()
}
