//go:build !nogui && !nocv

package surveypage_test

import (
	"path/filepath"
	"testing"

	"shadowfix/internal/testkit/shared"
	"shadowfix/ui/internal/uitest"
)

func TestDroppedPhotosAreSurveyedWithNoCalibration(t *testing.T) {
	room := shared.Path(t, "shaken-survey")
	w := uitest.StartEnlarged(t)
	w.Wait("Try the demo")
	w.Drop(room, shared.Path(t, "photos/left01.jpg"), shared.Path(t, "photos/left02.jpg"))
	w.PickFile(filepath.Join(t.TempDir(), "room.shadowfix"))
	w.Wait("24 of 24 markers placed")
	w.Wait("A rolling shutter was corrected")
	w.Wait("2 warnings about the pictures")
	w.Screenshot("survey-3-dropped")
	if misfits := w.Misfits(); misfits != nil {
		t.Error(misfits)
	}

	w.Click("New survey…")
	w.Click("Start anew")
	w.WaitGone("24 of 24 markers placed")
	w.Click("Site")
	walls, _ := filepath.Glob(filepath.Join(room, "view-0[0-4].jpg"))
	w.Drop(walls...)
	w.Wait("markers placed from 5 views")
	w.Click("Next: scale and align")
	w.Wait("markers that stayed from the earlier survey")
	w.Screenshot("survey-4-later")
	w.Quit()
}
