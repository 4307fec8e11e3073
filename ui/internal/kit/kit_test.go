//go:build !nogui

package kit

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"shadowfix/assets"
	"shadowfix/site"
	"shadowfix/trackers"
)

func newTestEnv(t *testing.T) *Env {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	env := NewEnv(nil, test.NewTempWindow(t, Hint("")))
	t.Cleanup(env.Close)
	return env
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]float64{"1.5": 1.5, "1,5": 1.5, "-0,125": -0.125, "2e3": 2000} {
		if got, err := Number("height", text); got != want || err != nil {
			t.Errorf("%q is %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{"": "needs a number", "NaN": "must be a number", "1,2,3": "must be a number", "1,200": "1.200 or 1200"} {
		if _, err := Number("height", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func FuzzNumber(f *testing.F) {
	f.Add("1,5")
	f.Fuzz(func(t *testing.T, text string) {
		if v, err := Number("x", text); err == nil && !site.Known(v) {
			t.Errorf("%q gives %v", text, v)
		}
	})
}

func TestWording(t *testing.T) {
	got := []string{Count(1, "node"), Count(0, "person/people"), Count(1234567, "reading"), Duration(3727), Duration(site.Unknown), Metres(-0.0001)}
	if want := []string{"1 node", "0 people", "1,234,567 readings", "1:02:07", "0:00", "0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAHiddenPageLearnsOfChangesOnceWhenShown(t *testing.T) {
	env := newTestEnv(t)
	page := env.Part()
	tab := page.Part()
	var events []string
	note := func(event string) func() { return func() { events = append(events, event) } }
	tab.OnChange(note("change"))
	tab.OnShow(note("show"))
	tab.OnHide(note("hide"))
	tab.OnClose(note("close"))
	tab.OnDrop(func([]string) bool { return true })
	tab.SetShown(true)
	if len(events) > 0 || env.Drop([]string{"plan.png"}) {
		t.Errorf("a tab of a hidden page took a drop, or got %q", events)
	}
	page.SetShown(true)
	if !env.Drop([]string{"plan.png"}) {
		t.Error("the tab in view was not offered the drop")
	}
	page.SetShown(false)
	env.Broadcast()
	env.Broadcast()
	page.SetShown(true)
	page.Close()
	if want := []string{"change", "show", "hide", "change", "show", "hide", "close"}; !slices.Equal(events, want) || tab.Context().Err() == nil {
		t.Errorf("got %q, want %q and an ended context", events, want)
	}
}

func TestClosingADialogLeavesThoseAboveIt(t *testing.T) {
	env := newTestEnv(t)
	lower := env.Show(&Dialog{Title: "Importing", Body: Hint("")})
	upper := env.Show(&Dialog{Title: "Could not import", Body: Hint("")})
	lower.Close()
	if overlays := env.Window.Canvas().Overlays().List(); len(overlays) != 1 || overlays[0] != upper.popUp {
		t.Fatalf("the overlays are %v, want the upper dialog alone", overlays)
	}
	if env.DialogKey(&fyne.KeyEvent{Name: fyne.KeyEscape}); env.InDialog() {
		t.Error("Escape left it open")
	}
}

func TestParamsHoldOnlyValidValues(t *testing.T) {
	env := newTestEnv(t)
	form := NewParams()
	form.SetMethod(trackers.Method{Params: []trackers.Param{trackers.Interval(0.5)}}, "particles=9")
	env.Window.SetContent(form)
	var entry *Entry
	for _, o := range test.LaidOutObjects(form) {
		if e, ok := o.(*Entry); ok {
			entry = e
		}
	}
	for _, c := range []struct {
		typed string
		want  []string
	}{{"99", nil}, {"0,25", []string{"interval=0.25"}}, {"fast", []string{"interval=0.25"}}, {"0.5", nil}} {
		entry.Set("")
		test.Type(entry, c.typed)
		entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
		if got := form.Settings(); !slices.Equal(got, c.want) {
			t.Errorf("after %q the settings are %q, want %q", c.typed, got, c.want)
		}
	}
}
