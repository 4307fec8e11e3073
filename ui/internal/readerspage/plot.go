//go:build !nogui

package readerspage

import (
	"fmt"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	plotEvery = 100 * time.Millisecond
	// mostBands bounds the channels remembered for one link.
	mostBands = 1000
)

// plot shows the chosen link's RSSI and phase as they come.
type plot struct {
	content     fyne.CanvasObject
	title       *widget.Label
	rssi, phase *trace

	heard *linkhealth.Monitor
	reads []site.Reading
	// first holds the link's first phase on each channel.
	first map[site.Band]float64
}

func newPlot(env *kit.Env, action fyne.CanvasObject) *plot {
	p := &plot{title: kit.Heading(""), rssi: newTrace(), phase: newTrace()}
	p.title.Truncation = fyne.TextTruncateEllipsis
	body := kit.Edges(container.NewBorder(nil, nil, nil, action, p.title), nil, nil, nil, container.NewGridWithColumns(2, p.rssi, p.phase))
	p.content = kit.Edges(widget.NewSeparator(), nil, nil, nil, kit.Height(200, kit.Inset(body, 4, 10)))
	env.Every(plotEvery, p.draw)
	return p
}

func (p *plot) watch(heard *linkhealth.Monitor, link site.Link) {
	p.heard, p.first = heard, map[site.Band]float64{}
	heard.Watch(link)
	kit.SetText(p.title, link.Tx+" heard by "+link.Rx)
	kit.SetVisible(p.content, link != site.Link{})
}

func (p *plot) draw() {
	if p.heard == nil || !p.content.Visible() {
		return
	}
	p.reads = p.heard.Trace(p.reads[:0])
	p.drawRSSI()
	p.drawPhase()
}

func (p *plot) drawRSSI() {
	// Whole tens of dB keep the axis still.
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range p.reads {
		if site.Known(r.RSSI) {
			low, high = min(low, 10*math.Floor((r.RSSI-4)/10)), max(high, 10*math.Ceil((r.RSSI+1)/10))
		}
	}
	if low > high {
		low, high = -80, -40
	}
	low = min(low, high-20)
	ticks := [3]string{fmt.Sprint(low), fmt.Sprint((low + high) / 2), fmt.Sprint(high)}
	p.rssi.show("RSSI, dBm", ticks, p.reads, func(r site.Reading) float64 { return (r.RSSI - low) / (high - low) })
}

// drawPhase shows a hopping reader's phase as a change, since each channel has
// a phase of its own and the raw values would look like noise.
func (p *plot) drawPhase() {
	for _, r := range p.reads {
		if _, met := p.first[r.Band()]; !met && site.Known(r.Phase) && len(p.first) < mostBands {
			p.first[r.Band()] = r.Phase
		}
	}
	if len(p.first) > 1 {
		p.phase.show("Phase against each channel's first read, rad", [3]string{"−π/2", "0", "π/2"}, p.reads, func(r site.Reading) float64 {
			return math.Remainder(r.Phase-p.first[r.Band()], math.Pi)/math.Pi + 0.5
		})
		return
	}
	name := "Phase, rad"
	if len(p.reads) > 0 && !slices.ContainsFunc(p.reads, func(r site.Reading) bool { return site.Known(r.Phase) }) {
		name = "This reader gives no phase"
	}
	p.phase.show(name, [3]string{"0", "π", "2π"}, p.reads, func(r site.Reading) float64 {
		turns := r.Phase / (2 * math.Pi)
		return turns - math.Floor(turns)
	})
}
