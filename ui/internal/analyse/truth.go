//go:build !nogui

package analyse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/ui/internal/importer"
	"shadowfix/ui/internal/kit"
)

func (p *page) addTruth() {
	r := p.chosen
	p.env.OpenFile("Choose a file of truth", []string{".csv", ".tsv", ".txt", ".tum", ".gz", ".xlsx"}, func(path string) {
		importer.Settle(p.env, logfile.OfTruth, path, func(o logfile.Options) {
			if !r.HasTruth {
				p.readTruth(r, path, o)
				return
			}
			p.env.Confirm("Replace the truth?", fmt.Sprintf("The truth that %q has now will be lost.", r.Name), "Replace", func() { p.readTruth(r, path, o) })
		})
	})
}

// readTruth stores a file's truth, and offers a repair if it needs one.
func (p *page) readTruth(r project.Recording, path string, o logfile.Options) {
	var check project.TruthCheck
	p.env.Run("Reading the truth", func(ctx context.Context, _ site.Progress) error {
		truth, _, err := logfile.ReadTruth(path, o)
		if err == nil {
			err = p.env.Project.SetTruth(r, truth)
		}
		if err == nil {
			check, err = p.env.Project.CheckStoredTruth(ctx, r)
		}
		return err
	}, func(err error) {
		if p.env.Changed(); !p.env.Error("Could not add the truth", err) && len(check.Warnings) > 0 {
			p.offerRepair(r, check)
		}
	})
}

func (p *page) checkTruth() {
	r := p.chosen
	var check project.TruthCheck
	p.env.Run("Checking the truth", func(ctx context.Context, _ site.Progress) (err error) {
		check, err = p.env.Project.CheckStoredTruth(ctx, r)
		return err
	}, func(err error) {
		if !p.env.Error("Could not check the truth", err) {
			p.offerRepair(r, check)
		}
	})
}

// offerRepair shows what a check found, with its repair filled in.
func (p *page) offerRepair(r project.Recording, check project.TruthCheck) {
	level := kit.Info
	if len(check.Warnings) > 0 {
		level = kit.Warning
	}
	scale := kit.NewEntry(strconv.FormatFloat(cmp.Or(check.Repair.Scale, 1), 'f', -1, 64))
	shift, swap := kit.NewEntry("0"), kit.NewCheck("Exchange x and y", check.Repair.Swap, nil)
	if check.Repair.Shift != 0 {
		shift.Set("auto")
	}
	form := kit.Fields(kit.Field{Label: "Shift (s)", Input: shift}, kit.Field{Label: "Scale", Input: scale}, kit.Field{Label: "Swap", Input: swap})
	body := container.NewVBox(kit.NewNotice(level, check.Verdict()), form, kit.Hint("A shift is added to the truth's times; auto finds it from the readings. A scale of 0.01 turns centimetres into metres."))
	d := &kit.Dialog{Title: "Check the truth", Body: body, Confirm: "Repair", Dismiss: "Leave it", Focus: shift}
	d.OnConfirm = func() (err error) {
		repair := truthfit.Repair{Swap: swap.Checked}
		if repair.Shift, err = project.ParseShift(strings.Replace(shift.Text, ",", ".", 1)); err != nil {
			return err
		}
		if repair.Scale, err = kit.Number("scale", scale.Text); err != nil || repair.Scale <= 0 {
			return cmp.Or(err, errors.New("the scale must be above 0"))
		}
		return d.Await(func() error {
			truth, err := p.env.Project.Truth(r)
			if err == nil {
				repair, err = p.env.Project.RepairTruth(context.Background(), r, truth, repair)
			}
			return err
		}, func() {
			p.env.Changed()
			p.env.Notify(fmt.Sprintf("Stored the truth %s.", repair))
		})
	}
	p.env.Show(d)
}
