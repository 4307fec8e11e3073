//go:build !nogui

package kit

import (
	"errors"
	"maps"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/trackers"
)

// Params is a form for the parameters of a method, built from its declaration.
// It holds only valid values: a refused one is explained and left unused.
type Params struct {
	widget.BaseWidget
	// OnChanged is called after the user has changed a value.
	OnChanged func()

	method trackers.Method
	values trackers.Values
	rows   *fyne.Container
}

// NewParams returns a form that has no method yet.
func NewParams() *Params {
	p := &Params{rows: container.NewVBox()}
	p.ExtendBaseWidget(p)
	return p
}

// SetMethod shows a method with settings of the form KEY=VALUE. A setting that
// the method does not take is dropped.
func (p *Params) SetMethod(m trackers.Method, settings ...string) {
	var valid []string
	for _, setting := range settings {
		if _, err := m.Values(setting); err == nil {
			valid = append(valid, setting)
		}
	}
	p.method = m
	p.values, _ = m.Values(valid...)
	p.rows.Objects = nil
	for _, param := range m.Params {
		p.rows.Objects = append(p.rows.Objects, p.row(param))
	}
	if len(m.Params) > 0 {
		p.rows.Objects = append(p.rows.Objects, NewButton("Restore defaults", theme.ContentUndoIcon(), func() {
			p.SetMethod(m)
			p.changed()
		}))
	}
	p.Refresh()
}

func (p *Params) row(param trackers.Param) fyne.CanvasObject {
	help := Sentence(param.Help)
	set := func(v float64) {
		p.values[param.Name] = v
		p.changed()
	}
	if param.Kind == trackers.Switch {
		return Edges(NewCheck(param.Name, p.values.On(param.Name), func(on bool) { set(map[bool]float64{true: 1}[on]) }), nil, nil, nil, Hint(help))
	}
	entry, problem := NewEntry(param.Format(p.values[param.Name])), NewNotice(Bad, "")
	entry.OnDone = func(text string) {
		if v, err := Number(param.Name, text); err == nil {
			text = param.Format(v)
		}
		v, err := param.Parse(text)
		if err != nil {
			problem.Set(Bad, err.Error()+".")
			return
		}
		problem.SetError(nil)
		set(v)
	}
	line := container.NewBorder(nil, nil, widget.NewLabel(param.Name), Width(96, entry))
	return Edges(line, problem, nil, nil, Hint(strings.TrimSpace(help+" "+param.Range()+".")))
}

func (p *Params) changed() {
	if p.OnChanged != nil {
		p.OnChanged()
	}
}

// Values returns a value for every parameter.
func (p *Params) Values() trackers.Values { return maps.Clone(p.values) }

// Settings returns the values that are not the default, as KEY=VALUE.
func (p *Params) Settings() []string {
	var settings []string
	for _, param := range p.method.Params {
		if v := p.values[param.Name]; v != param.Default {
			settings = append(settings, param.Name+"="+param.Format(v))
		}
	}
	return settings
}

// CreateRenderer is for Fyne.
func (p *Params) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(p.rows) }

// Settle takes in the value being typed, which a click on a button does not,
// and returns the first that was refused.
func (p *Params) Settle() error {
	if c := fyne.CurrentApp().Driver().CanvasForObject(p); c != nil {
		if entry, typing := c.Focused().(*Entry); typing {
			entry.done()
		}
	}
	for _, row := range p.rows.Objects {
		parts, ok := row.(*fyne.Container)
		for i := 0; ok && i < len(parts.Objects); i++ {
			if problem, is := parts.Objects[i].(*Notice); is && problem.Visible() {
				return errors.New(problem.label.Text)
			}
		}
	}
	return nil
}
