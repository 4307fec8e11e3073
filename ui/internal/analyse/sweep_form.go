//go:build !nogui

package analyse

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/assets/scenes"
	"shadowfix/internal/analysis/sweep"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// Choices that are no preset, recording or axis.
const (
	ownSweep  = "My own"
	onAllRuns = "All runs with truth"
	onSite    = "This site, simulated"
	onScene   = "Simulated: "
	noAxis    = "(nothing)"
	noMethod  = "(none)"
)

// sweepForm asks what to sweep. A preset only fills it in.
type sweepForm struct {
	page    *page
	content *container.Scroll

	preset, on, method, against *kit.Select
	axes                        [3]axisRow
	// runs are the first choices of on.
	runs []string
}

type axisRow struct {
	name   *kit.Select
	values *kit.Entry
	hint   *widget.Label
}

func newSweepForm(p *page, e *kit.Env) *sweepForm {
	f := &sweepForm{page: p}
	presets, methods := []string{ownSweep}, f.methods()
	for _, preset := range sweep.Presets {
		presets = append(presets, preset.Name)
	}
	f.preset, f.on = kit.NewSelect(presets, ownSweep, f.usePreset), kit.NewSelect(nil, "", nil)
	f.method = kit.NewSelect(methods, cmp.Or(append(slices.Clone(p.comparison.ticked), methods...)...), func(string) { f.offerAxes() })
	f.against = kit.NewSelect(append([]string{noMethod}, methods...), noMethod, nil)
	rows := []fyne.CanvasObject{container.NewVBox(
		labelled("Preset", f.preset), labelled("Run on", f.on), labelled("Method", f.method), labelled("Against", f.against))}
	for i, label := range []string{"Vary", "And", "And also"} {
		row := &f.axes[i]
		row.values, row.hint = kit.NewEntry(""), kit.Hint("")
		row.values.PlaceHolder = "1,2,5 or FROM:TO:STEP"
		row.name = kit.NewSelect(nil, noAxis, func(name string) { f.setAxis(row, name, "") })
		rows = append(rows, container.NewVBox(labelled(label, row.name), row.values, row.hint))
	}
	f.content = kit.Column(rows...)
	f.offerAxes()
	f.setAxis(&f.axes[0], "seed", "")
	watch(e, &p.onRecordings, f.offerSubjects)
	watch(e, &p.onMethods, func() {
		f.method.Set(f.methods(), f.method.Selected)
		f.against.Set(append([]string{noMethod}, f.methods()...), f.against.Selected)
	})
	return f
}

// methods lists those that the user added for the other tabs, and then every built-in one and preset.
func (f *sweepForm) methods() (labels []string) {
	for _, o := range f.page.comparison.added {
		labels = append(labels, o.label)
	}
	for _, m := range app.MethodsAndPresets() {
		if !slices.Contains(labels, m.Name) {
			labels = append(labels, m.Name)
		}
	}
	return labels
}

// labelled lines up rows that have others between them, as kit.Fields cannot.
func labelled(label string, input fyne.CanvasObject) fyne.CanvasObject {
	return kit.Edges(nil, nil, kit.Width(76, widget.NewLabel(label)), nil, input)
}

func (f *sweepForm) offerSubjects() {
	f.runs = namesOf(slices.DeleteFunc(slices.Clone(f.page.recordings), func(r project.Recording) bool { return !r.HasTruth || r.Role == site.Baseline }))
	options := slices.Concat(f.runs, []string{onAllRuns, onSite})
	for _, name := range scenes.Names() {
		options = append(options, onScene+name)
	}
	for _, choice := range []string{f.on.Selected, f.page.chosen.Name, onSite} {
		if slices.Contains(options, choice) {
			f.on.Set(options, choice)
			return
		}
	}
}

// offerAxes lists what the method lets vary, and drops a choice that it does not.
func (f *sweepForm) offerAxes() {
	options := []string{noAxis}
	for _, factor := range sweep.Factors {
		options = append(options, factor.Name)
	}
	for _, p := range f.page.comparison.offerOf(f.method.Selected).Params {
		options = append(options, p.Name)
	}
	for i := range f.axes {
		row := &f.axes[i]
		if row.name.Options = options; slices.Contains(options, row.name.Selected) {
			f.setAxis(row, row.name.Selected, row.values.Text)
		} else {
			f.setAxis(row, noAxis, "")
		}
	}
}

// setAxis fills in a row, with example values if none are given.
func (f *sweepForm) setAxis(row *axisRow, name, values string) {
	help, example := sweep.Describe(f.page.comparison.offerOf(f.method.Selected).Method, name)
	row.name.Set(row.name.Options, name)
	row.values.Set(cmp.Or(values, example))
	row.hint.SetText(kit.Sentence(help))
	kit.SetVisible(row.values, name != noAxis)
	kit.SetVisible(row.hint, name != noAxis)
	f.content.Refresh()
}

func (f *sweepForm) usePreset(name string) {
	preset, err := sweep.PresetNamed(name)
	if err != nil {
		return
	}
	f.method.Set(f.method.Options, preset.Methods[0])
	f.against.Set(f.against.Options, cmp.Or(strings.Join(preset.Methods[1:], ""), noMethod))
	f.on.Set(f.on.Options, onScene+preset.Scene)
	f.offerAxes()
	for i := range f.axes {
		axis, values := noAxis, ""
		if i < len(preset.Axes) {
			axis, values, _ = strings.Cut(preset.Axes[i], "=")
		}
		f.setAxis(&f.axes[i], axis, values)
	}
}

// request returns what to sweep, and the project unless it is a scene. The
// parameters and options are those chosen for the other tabs.
func (f *sweepForm) request() (*project.Project, study.Sweep) {
	project, s := f.page.env.Project, study.Sweep{Methods: []string{f.method.Selected}, Options: f.page.comparison.options}
	if f.against.Selected != noMethod && f.against.Selected != f.method.Selected {
		s.Methods = append(s.Methods, f.against.Selected)
	}
	s.Options.Settings = f.page.comparison.settingsOf(s.Methods)
	for i, label := range s.Methods {
		s.Methods[i] = f.page.comparison.offerOf(label).spelling()
	}
	for _, row := range f.axes {
		if row.name.Selected != noAxis {
			s.Axes = append(s.Axes, row.name.Selected+"="+row.values.Text)
		}
	}
	switch i := f.on.SelectedIndex(); {
	case i < len(f.runs):
		s.Runs = []string{f.on.Selected}
	case f.on.Selected != onAllRuns:
		s.Simulate, s.Options.Baseline, s.Options.Train = true, "", nil
		if scene, ok := strings.CutPrefix(f.on.Selected, onScene); ok {
			project, s.Scene = nil, scene
		}
	}
	return project, s
}
