//go:build !nogui

package calibratepage

import (
	"context"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/calibrate"
	"shadowfix/assets"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

func (p *page) newBaselineTab(env *kit.Env) fyne.CanvasObject {
	const enough = "Until enough"
	lengths := map[string]float64{enough: 0, "1 minute": 60, "5 minutes": 300}
	length := kit.NewSelect([]string{enough, "1 minute", "5 minutes"}, enough, func(string) {})
	outcome, newest := kit.NewNotice(kit.Info, ""), kit.NewNotice(kit.Info, "")
	start := kit.Primary("Record the empty room", theme.MediaRecordIcon(), func() {
		seconds, kept := lengths[length.Selected], false
		p.start(outcome, func(ctx context.Context, g *calibrate.Guide) error {
			_, err := g.RecordBaseline(ctx, seconds)
			kept = err == nil
			return err
		}, func() {
			if !kept {
				outcome.Set(kit.Info, "Stopped before it was long enough, so nothing was kept.")
			}
		})
	})
	row, _ := p.startRow(env, start, func() bool { return true })
	describeBaseline(env, newest)
	next := kit.Section("Next",
		kit.NewButton("Prove it by a walk test", theme.NavigateNextIcon(), func() { p.tabs.Select(testTabName) }),
		kit.NewButton("Watch the room", assets.LiveIcon, func() { env.GoTo("Live") }),
		kit.NewButton("Hand-over report…", theme.DocumentPrintIcon(), env.SaveHandOver))
	env.OnChange(func() { kit.SetVisible(next, len(recordings(env.Project, site.Baseline)) > 0) })
	p.own(env, nil, nil)
	return kit.Column(
		kit.Section("The empty room",
			kit.Paragraph("People are found by how the links differ from the empty room. Record it again whenever a node or furniture moves."),
			row, outcome),
		kit.Section("Baseline in use", newest),
		next,
		p.options(env, false, kit.Field{Label: "Length", Input: length}),
	)
}

// describeBaseline keeps a notice up to date with the baseline in use and what is wrong with it.
func describeBaseline(env *kit.Env, notice *kit.Notice) {
	kit.Watch(env, calibrate.BaselineOf, func(b *calibrate.Baseline, err error) {
		if notice.SetError(err); err != nil {
			return
		}
		if b == nil {
			notice.Set(kit.Info, "None yet. Without one, the room is learned in the first minutes of tracking.")
			return
		}
		text := fmt.Sprintf("“%s”, %s long, added %s.", b.Name, kit.Duration(b.Span.Duration()), b.Added.Local().Format("2 Jan 2006 15:04"))
		if b.Origin == site.Simulated {
			text += " Simulated."
		}
		if faults := strings.TrimSpace(strings.Join(append(b.Faults(), b.Advice()), "\n")); faults != "" {
			notice.Set(kit.Warning, text+"\n"+faults)
		} else {
			notice.Set(kit.Good, text+" It is long enough, and nobody moved.")
		}
	})
}
