//go:build !nogui

package calibratepage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/calibrate"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const testTabName = "Test"

// proof is what the Test tab reads from the project.
type proof struct {
	route walktest.Route
	test  *study.WalkTest
	// missing is what must be done before a test.
	missing error
}

func readProof(p *project.Project) (r proof, err error) {
	if r.route, r.missing = calibrate.WalkTestRoute(p); r.missing == nil {
		r.missing = calibrate.ReadyForWalkTest(p)
	}
	r.test, err = study.WalkTestOf(p)
	return r, err
}

type testTab struct {
	*page
	proof
	about                     *widget.Label
	blocker, outcome, verdict *kit.Notice
	figures                   *fyne.Container
	judging                   *kit.Task
	begin, handOver           *kit.Button
	updateStart               func()
}

func (p *page) newTestTab(env *kit.Env) fyne.CanvasObject {
	t := &testTab{
		page: p, about: kit.Paragraph(""), figures: container.NewVBox(), judging: kit.NewTask(env),
		blocker: kit.NewNotice(kit.Warning, ""), outcome: kit.NewNotice(kit.Info, ""), verdict: kit.NewNotice(kit.Info, ""),
	}
	t.begin = kit.Primary("Start the walk test", theme.MediaRecordIcon(), t.record)
	t.handOver = kit.NewButton("Hand-over report…", theme.DocumentPrintIcon(), env.SaveHandOver)
	var row fyne.CanvasObject
	row, t.updateStart = p.startRow(env, t.begin, func() bool { return len(t.route.Spots) > 0 && t.missing == nil && !t.judging.Running() })
	kit.Watch(env, readProof, t.show)
	p.own(env, t.drawTest, nil)
	return kit.Column(
		kit.Section("Walk test", t.about, t.verdict, t.figures, t.blocker, row, t.judging, t.outcome),
		kit.Section("Hand-over", t.handOver, partiesForm(env)),
		limitsForm(env),
		p.options(env, false),
	)
}

func (t *testTab) show(r proof, err error) {
	if t.proof = r; err != nil {
		t.outcome.SetError(err)
	}
	t.blocker.Set(kit.Warning, "")
	if r.missing != nil {
		t.blocker.Set(kit.Warning, kit.Sentence(r.missing.Error()))
	}
	kit.SetText(t.about, fmt.Sprintf("Leave the room, stand on %s, then walk the loop. The truth is the map's, or the camera's if it is on in the Live page.", kit.Count(len(r.route.Spots), "spot")))
	kit.SetVisible(t.about, r.test == nil && len(r.route.Spots) > 0)
	t.figures.RemoveAll()
	start, next, label := widget.HighImportance, widget.MediumImportance, "Repeat the walk test"
	switch {
	case r.test == nil:
		label = "Start the walk test"
		t.verdict.Set(kit.Info, "")
	case r.test.Outdated != "":
		t.verdict.Set(kit.Warning, r.test.Verdict())
	case r.test.Passed():
		start, next = next, start
		t.verdict.Set(kit.Good, r.test.Verdict())
	default:
		t.verdict.Set(kit.Bad, r.test.Verdict())
	}
	if r.test != nil {
		t.figures.Add(checkTable(r.test.Checks(r.test.Limits)))
	}
	t.begin.Set(label, theme.MediaRecordIcon(), start)
	t.handOver.Set(t.handOver.Text, theme.DocumentPrintIcon(), next)
	t.updateStart()
	t.redraw()
}

// checkTable shows each figure beside its limit, and the predicted one below it.
func checkTable(checks []walktest.Check) fyne.CanvasObject {
	var fields []kit.Field
	for _, c := range checks {
		figure := kit.Line(fmt.Sprintf("%s  (%s)", c.Spell(c.Measured), c.Bound()))
		if !c.Passed() {
			figure.Text, figure.Importance = c.Spell(c.Measured)+", fails", widget.DangerImportance
		}
		if fields = append(fields, kit.Field{Label: c.Name, Input: figure}); site.Known(c.Predicted) {
			fields = append(fields, kit.Field{Label: "Predicted", Input: kit.Line(c.Spell(c.Predicted))})
		}
	}
	return kit.Fields(fields...)
}

func (t *testTab) record() {
	var (
		r    project.Recording
		take walktest.Take
		err  error
	)
	t.start(t.outcome, func(ctx context.Context, g *calibrate.Guide) error {
		r, take, err = g.RecordWalkTest(ctx)
		return err
	}, func() {
		if err != nil {
			t.outcome.Set(kit.Info, "Stopped before the end, so nothing was kept.")
			return
		}
		t.judging.Start("Tracking the test", func(ctx context.Context, progress site.Progress) error {
			_, err := study.JudgeWalkTest(ctx, t.env.Project, r, take, progress)
			return err
		}, func(err error) {
			if t.updateStart(); errors.Is(err, context.Canceled) {
				t.outcome.Set(kit.Info, fmt.Sprintf("The test was not judged. Its readings are kept as “%s”.", r.Name))
			} else {
				t.outcome.SetError(err)
			}
		})
		t.updateStart()
	})
}

func (t *testTab) drawTest(scene *mapdraw.Scene) {
	scene.HideNodeLabels, scene.HideZoneLabels = true, true
	if t.task == nil && t.test != nil && t.test.Outdated == "" {
		t.test.Draw(scene)
		scene.Origin = t.test.Origin
		return
	}
	if t.route.Draw(scene); t.task != nil {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: t.task.guide.Cue().At, Shape: mapdraw.Ring, Ink: mapdraw.Bad, Size: 22, Sigma: 0.4})
	}
}

// settingField is an entry for one part of a setting.
type settingField[T any] struct {
	label string
	show  func(T) string
	take  func(value *T, text string) error
}

// settingForm keeps entries in step with a setting, and stores each edit that is valid.
func settingForm[T interface{ Validate() error }](env *kit.Env, setting project.Setting[T], fields ...settingField[T]) fyne.CanvasObject {
	refused, rows := kit.NewNotice(kit.Bad, ""), make([]kit.Field, len(fields))
	for i, field := range fields {
		entry, shown := kit.NewEntry(""), ""
		entry.OnDone = func(text string) {
			value, _ := setting.Get(env.Project) // one that cannot be read is replaced
			err := field.take(&value, strings.TrimSpace(text))
			if err == nil {
				err = value.Validate()
			}
			if err == nil {
				err = setting.Set(env.Project, value)
			}
			refused.SetError(err)
		}
		env.OnChange(func() {
			if value, _ := setting.Get(env.Project); field.show(value) != shown { // or it would undo what is being typed
				shown = field.show(value)
				entry.Set(shown)
			}
		})
		rows[i] = kit.Field{Label: field.label, Input: entry}
	}
	return container.NewVBox(kit.Fields(rows...), refused)
}

func partiesForm(env *kit.Env) fyne.CanvasObject {
	name := func(label string, part func(*study.Parties) *string) settingField[study.Parties] {
		return settingField[study.Parties]{label, func(p study.Parties) string { return *part(&p) }, func(p *study.Parties, text string) error {
			*part(p) = text
			return nil
		}}
	}
	return settingForm(env, study.SavedParties,
		name("Site name", func(p *study.Parties) *string { return &p.Site }),
		name("Client", func(p *study.Parties) *string { return &p.Client }),
		name("Surveyor", func(p *study.Parties) *string { return &p.Surveyor }))
}

func limitsForm(env *kit.Env) fyne.CanvasObject {
	type test = calibrate.WalkTest
	number := func(label string, scale float64, part func(*test) *float64) settingField[test] {
		return settingField[test]{label, func(w test) string { return strconv.FormatFloat(*part(&w)*scale, 'g', 6, 64) }, func(w *test, text string) error {
			v, err := kit.Number(strings.ToLower(label), strings.TrimSuffix(text, "%"))
			*part(w) = v / scale
			return err
		}}
	}
	count := func(label string, part func(*test) *int) settingField[test] {
		return settingField[test]{label, func(w test) string { return strconv.Itoa(*part(&w)) }, func(w *test, text string) error {
			v, err := kit.Number(strings.ToLower(label), text)
			if *part(w) = int(v); err == nil && (v != math.Trunc(v) || v > 1e6) {
				return fmt.Errorf("%s must be a whole number, not %q", label, text)
			}
			return err
		}}
	}
	return container.NewVBox(
		kit.Section("Limits", settingForm(env, calibrate.WalkTesting,
			number("Median (m)", 1, func(w *test) *float64 { return &w.Median }),
			number("90th percentile (m)", 1, func(w *test) *float64 { return &w.P90 }),
			number("Right count (%)", 100, func(w *test) *float64 { return &w.Counted }),
			count("Spots to miss", func(w *test) *int { return &w.MissedSpots }),
			count("Alarms to allow", func(w *test) *int { return &w.FalseAlarms }))),
		kit.Section("Length", settingForm(env, calibrate.WalkTesting,
			number("Empty room (s)", 1, func(w *test) *float64 { return &w.Empty }),
			count("Spots (0: by area)", func(w *test) *int { return &w.Spots }))))
}
