//go:build !nogui

package analyse

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/render/chart"
	"shadowfix/ui/internal/kit"
)

// numberField is an entry for a number that may be left empty.
type numberField struct {
	*kit.Entry
	name  string
	value *float64
}

func newNumberField(name string, value *float64, shown bool) numberField {
	f := numberField{kit.NewEntry(""), name, value}
	if f.PlaceHolder = "automatic"; shown {
		f.Set(strconv.FormatFloat(*value, 'f', -1, 64))
	}
	return f
}

func (f numberField) read() (err error) {
	if *f.value = 0; strings.TrimSpace(f.Text) != "" {
		*f.value, err = kit.Number(f.name, f.Text)
	}
	return err
}

// editLook asks for the size of all figures, and the labels and ranges of one.
func editLook(e *kit.Env, look evaluation.Look, figure chart.Figure, apply func(evaluation.Look)) {
	axes, size := figure.Axes, cmp.Or(look.Size, chart.ColumnSize)
	numbers := []numberField{newNumberField("width", &size.Width, true), newNumberField("height", &size.Height, true)}
	fields := []kit.Field{{Label: "Width (cm)", Input: numbers[0].Entry}, {Label: "Height (cm)", Input: numbers[1].Entry}}
	var labels []*kit.Entry
	for i, axis := range []*chart.Axis{&axes.X, &axes.Y} {
		name, label := "XY"[i:i+1], kit.NewEntry(axis.Label)
		label.PlaceHolder = "automatic"
		from, to := newNumberField("start of a range", &axis.Min, axis.Min < axis.Max), newNumberField("end of a range", &axis.Max, axis.Min < axis.Max)
		numbers, labels = append(numbers, from, to), append(labels, label)
		fields = append(fields, kit.Field{Label: name + " label", Input: label}, kit.Field{Label: name + " from, to", Input: container.NewGridWithColumns(2, from.Entry, to.Entry)})
	}
	about := kit.Hint("The size is that of every saved figure, and the width that of LaTeX tables; 8 cm is one column of a paper.")
	e.Show(&kit.Dialog{Title: "Size, labels and ranges", Body: container.NewVBox(kit.Fields(fields...), about), Confirm: "Apply", Focus: numbers[0].Entry, OnConfirm: func() (err error) {
		for _, f := range numbers {
			err = cmp.Or(err, f.read())
		}
		axes.X.Label, axes.Y.Label = strings.TrimSpace(labels[0].Text), strings.TrimSpace(labels[1].Text)
		next := evaluation.Look{Size: size, Columns: look.Columns, Axes: map[string]chart.Axes{}}
		maps.Copy(next.Axes, look.Axes)
		next.Axes[figure.Name] = axes
		if err = cmp.Or(err, next.Validate()); err == nil {
			apply(next)
		}
		return err
	}})
}

// editColumns asks which figures of merit one table should hold.
func editColumns(e *kit.Env, look evaluation.Look, keys []string, apply func(evaluation.Look)) {
	look.Columns = slices.Clone(look.Columns)
	grid := container.NewGridWithColumns(2)
	for _, key := range keys {
		grid.Add(kit.NewCheck(key, slices.Contains(look.Columns, key), func(on bool) {
			if look.Columns = slices.DeleteFunc(look.Columns, func(other string) bool { return other == key }); on {
				look.Columns = append(look.Columns, key)
			}
		}))
	}
	about := kit.Hint("Columns come in the order in which you tick them. With none ticked, the usual tables are shown.")
	e.Show(&kit.Dialog{Title: "Columns of the table", Body: kit.Edges(about, nil, nil, nil, kit.Height(280, container.NewVScroll(grid))), Confirm: "Apply", OnConfirm: func() error {
		apply(look)
		return nil
	}})
}
