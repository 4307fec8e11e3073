//go:build !nogui

package analyse

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/ui/internal/kit"
)

func (c *comparison) editSettings(o offer) {
	m := o.Method
	form := kit.NewParams()
	form.SetMethod(m, c.settings[o.label]...)
	body := kit.Edges(kit.Hint(kit.Sentence(m.Summary)), nil, nil, nil, kit.Height(380, container.NewVScroll(kit.Inset(form, 4, 8))))
	c.page.env.Show(&kit.Dialog{Title: "Parameters of " + shortened(o.label), Body: body, Confirm: "Apply", OnConfirm: func() error {
		if err := form.Settle(); err != nil {
			return err
		}
		c.settings[o.label] = form.Settings()
		if !slices.Contains(c.ticked, o.label) {
			c.ticked = append(c.ticked, o.label)
		}
		c.showRows()
		c.run()
		return nil
	}})
}

func (c *comparison) editOptions() {
	const usualBaseline, allTraining, noTraining = "(the one of its time)", "(all training)", "(none)"
	o := c.options
	withTruth := slices.DeleteFunc(slices.Clone(c.page.recordings), func(r project.Recording) bool { return !r.HasTruth })
	baseline := kit.NewSelect(append([]string{usualBaseline}, namesOf(c.page.recordings)...), cmp.Or(o.Baseline, usualBaseline), nil)
	training := kit.NewSelect(append([]string{allTraining, noTraining}, namesOf(withTruth)...), cmp.Or(strings.Join(o.Train, ""), allTraining), nil)
	if o.NoTraining {
		training.Selected = noTraining
	}
	seed, device := kit.NewEntry(c.seeds), kit.NewEntry(o.Device)
	seed.PlaceHolder = "one, or several such as 1:5"
	device.PlaceHolder = "all, if people carry them"
	smooth := kit.NewCheck("Use later readings too", o.Smooth, nil)
	form := kit.Fields(
		kit.Field{Label: "Baseline", Input: baseline}, kit.Field{Label: "Training", Input: training}, kit.Field{Label: "Seed", Input: seed},
		kit.Field{Label: "Device", Input: device}, kit.Field{Label: "Smooth", Input: smooth})
	c.page.env.Show(&kit.Dialog{Title: "Options for every method", Body: form, Confirm: "Apply", Focus: baseline, OnConfirm: func() error {
		o := project.TrackOptions{Smooth: smooth.Checked, Device: strings.TrimSpace(device.Text), NoTraining: training.SelectedIndex() == 1}
		seeds, err := study.ParseSeeds(strings.TrimSpace(seed.Text))
		if err != nil {
			return err
		}
		o.Seed, c.seeds = seeds[0], strings.TrimSpace(seed.Text)
		if baseline.SelectedIndex() > 0 {
			o.Baseline = baseline.Selected
		}
		if training.SelectedIndex() > 1 {
			o.Train = []string{training.Selected}
		}
		c.options = o
		c.reset(false)
		return nil
	}})
}
