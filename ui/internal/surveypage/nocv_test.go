//go:build !nogui && nocv

package surveypage_test

import (
	"testing"

	"shadowfix/app"
	"shadowfix/ui/internal/uitest"
)

func TestThePageExplainsABuildWithoutOpenCV(t *testing.T) {
	w := uitest.Start(t, demoProject(t, func(*app.Project) error { return nil }))
	w.Click("Survey")
	w.Wait("without OpenCV")
	w.Screenshot("survey-nocv")
	w.Quit()
}
