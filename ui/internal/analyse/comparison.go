//go:build !nogui

package analyse

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/words"
	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/ui/internal/kit"
)

// comparison is the panel that chooses what is laid side by side, and tracks it.
type comparison struct {
	page  *page
	panel fyne.CanvasObject

	allowed []trackers.Method
	added   []offer
	// ticked are labels.
	ticked []string
	pool   pool
	// seeds replace that of the options, as typed.
	seeds string
	files []string
	// settings holds those of each method that differ from its defaults.
	settings map[string][]string
	options  project.TrackOptions
	// wanted is true while a tab that shows the study is in view, and due until
	// the chosen recording has been looked at.
	wanted, due, busy bool

	rows                 *fyne.Container
	task                 *kit.Task
	compare, all, pooled *kit.Button
	bottom               *fyne.Container
}

func newComparison(p *page) *comparison {
	c := &comparison{page: p, settings: map[string][]string{}, seeds: "1", rows: container.NewVBox(), task: kit.NewTask(p.env)}
	c.compare = kit.Primary("Compare", nil, c.run)
	c.pooled = kit.NewButton("Pool with others…", nil, c.editPool)
	c.all = kit.NewButton("Every method", nil, c.runAll)
	recording := kit.NewSelect(nil, "", func(name string) {
		p.choose(p.recordings[slices.IndexFunc(p.recordings, func(r project.Recording) bool { return r.Name == name })])
	})
	showChoice := func() { recording.Set(namesOf(p.recordings), p.chosen.Name) }
	p.onRecordings, p.onStudy = append(p.onRecordings, showChoice), append(p.onStudy, showChoice)
	more := container.NewGridWithColumns(2, kit.NewButton("Tracks file…", nil, c.addFile), kit.NewButton("Options…", nil, c.editOptions))
	c.bottom = kit.Inset(container.NewVBox(c.task, more, container.NewGridWithColumns(2, c.all, c.compare)), 8, 10)
	c.panel = kit.Edges(nil, c.bottom, nil, nil, kit.Column(kit.Section("Recording", recording, c.pooled),
		kit.Section("Methods", c.rows, kit.NewButton("Add a method…", theme.ContentAddIcon(), c.addMethod))))
	return c
}

func namesOf(recordings []project.Recording) []string {
	names := make([]string, len(recordings))
	for i, r := range recordings {
		names[i] = r.Name
	}
	return names
}

// reset lets go of the study, and makes another as soon as one is wanted.
func (c *comparison) reset(otherRecording bool) {
	if otherRecording {
		c.files, c.options.Device = nil, ""
	}
	gone := func(name string) bool { return !slices.Contains(namesOf(c.page.recordings), name) }
	if gone(c.options.Baseline) {
		c.options.Baseline = ""
	}
	c.options.Train = slices.DeleteFunc(slices.Clone(c.options.Train), gone)
	c.task.Cancel()
	c.due, c.busy = true, false
	c.page.setStudy(nil, nil)
	c.setWanted(c.wanted)
}

func (c *comparison) setWanted(wanted bool) {
	if c.wanted = wanted; wanted && c.due && len(c.page.recordings) > 0 {
		c.due = false
		c.findMethods()
	}
}

// findMethods keeps the ticks that the recording allows, or else takes the best method.
func (c *comparison) findMethods() {
	var allowed []trackers.Method
	r, o := c.page.chosen, c.options
	c.start(func(context.Context, site.Progress) (err error) {
		allowed, err = c.page.env.Project.MethodsFor(r, o)
		return err
	}, func() {
		c.allowed = allowed
		c.ticked = slices.DeleteFunc(c.ticked, func(name string) bool {
			return !slices.ContainsFunc(c.offers(), func(o offer) bool { return o.label == name })
		})
		if len(c.ticked) == 0 && len(allowed) > 0 {
			c.ticked = []string{allowed[0].Name}
		}
		c.showRows()
		c.run()
	})
}

func (c *comparison) run() {
	request := study.Request{Comparison: study.Comparison{Files: slices.Clone(c.files), Options: c.options, Replay: true}, Subjects: c.subjects(), Lenient: true}
	request.Seeds, _ = study.ParseSeeds(c.seeds) // checked when they were typed
	var labels []string
	for _, o := range c.offers() {
		if slices.Contains(c.ticked, o.label) {
			request.Methods, labels = append(request.Methods, o.spelling()), append(labels, o.label)
		}
	}
	request.Options.Settings = c.settingsOf(labels)
	var result *study.Study
	c.start(func(ctx context.Context, progress site.Progress) (err error) {
		result, err = study.Run(ctx, c.page.env.Project, request, progress)
		return err
	}, func() { c.page.setStudy(result, nil) })
}

func (c *comparison) runAll() {
	c.ticked = nil
	for _, o := range c.offers() {
		c.ticked = append(c.ticked, o.label)
	}
	c.showRows()
	c.run()
}

func (c *comparison) settingsOf(labels []string) (settings []string) {
	for _, label := range labels {
		for _, setting := range c.settings[label] {
			settings = append(settings, label+"."+setting)
		}
	}
	return settings
}

// start does work in place of any under way. A failure leaves the study that was there.
func (c *comparison) start(work kit.Work, succeeded func()) {
	p := c.page
	c.busy = true
	if p.study == nil {
		p.setStudy(nil, nil)
	}
	c.task.Start("tracking", work, func(err error) {
		abandoned := !c.busy
		c.busy = false
		c.panel.Refresh()
		switch {
		case abandoned:
		case err == nil:
			succeeded()
		case p.study != nil:
			p.env.Error("Could not compare", err)
		case errors.Is(err, context.Canceled):
			p.setStudy(nil, nil)
		default:
			p.setStudy(nil, err)
		}
	})
	c.panel.Refresh()
}

func (c *comparison) showRows() {
	c.rows.Objects = nil
	c.pooled.SetText(c.poolLabel())
	for _, o := range c.offers() {
		tick := kit.NewCheck(shortened(o.label), slices.Contains(c.ticked, o.label), func(on bool) {
			if c.ticked = slices.DeleteFunc(c.ticked, func(name string) bool { return name == o.label }); on {
				c.ticked = append(c.ticked, o.label)
			}
			c.enable()
		})
		label := "Defaults"
		if n := len(c.settings[o.label]); n > 0 {
			label = kit.Count(n, "change")
		}
		c.addRow(tick, kit.NewButton(label, theme.SettingsIcon(), func() { c.editSettings(o) }))
	}
	for i, path := range c.files {
		name := &widget.Label{Text: filepath.Base(path), Truncation: fyne.TextTruncateEllipsis}
		c.addRow(name, kit.NewButton("Remove", theme.CancelIcon(), func() {
			c.files = slices.Delete(c.files, i, i+1)
			c.showRows()
		}))
	}
	if len(c.rows.Objects) == 0 {
		c.rows.Add(kit.Hint("No method can track this recording."))
	}
	c.enable()
	c.panel.Refresh()
}

// shortened keeps the end of a long label, where a command names its script.
func shortened(label string) string { return words.Tail(label, 16) }

func (c *comparison) addRow(what fyne.CanvasObject, button *kit.Button) {
	button.Importance = widget.LowImportance
	c.rows.Objects = append(c.rows.Objects, kit.Edges(nil, nil, nil, button, what))
}

func (c *comparison) enable() {
	kit.SetEnabled(c.compare, len(c.ticked)+len(c.files) > 0)
	kit.SetEnabled(c.all, len(c.offers()) > 0)
}

func (c *comparison) addFile() {
	c.page.env.OpenFile("Score a tracks file", []string{".csv", ".gz"}, func(path string) {
		c.files = append(c.files, path)
		c.showRows()
		// Pooled recordings each need a file, in their order.
		if subjects := c.subjects(); len(subjects) == 1 && len(c.files)%len(subjects[0].Names) == 0 {
			c.run()
		}
	})
}
