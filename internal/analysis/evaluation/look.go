package evaluation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/table"
)

// Look is how exported figures and tables are set. The zero value fits one
// column of a two-column paper.
type Look struct {
	// Size is that of each figure, and its width that of the LaTeX tables.
	Size chart.Size
	// Axes holds the labels and ranges of figures, by their names. Those under
	// the empty name are for the first figure.
	Axes map[string]chart.Axes
	// Columns are the keys of the figures of merit that the printed table holds, or none for the usual tables.
	Columns []string
}

// Validate returns the first choice that cannot be followed.
func (l Look) Validate() error {
	err := cmp.Or(l.Size, chart.ColumnSize).Validate()
	for _, axes := range l.Axes {
		err = cmp.Or(err, axes.X.Validate(), axes.Y.Validate())
	}
	for _, key := range l.Columns {
		if keys := ColumnKeys(); !slices.Contains(keys, key) {
			return fmt.Errorf("there is no column %q; there are %s", key, strings.Join(keys, ", "))
		}
	}
	return err
}

// ColumnKeys lists what Look.Columns may hold.
func ColumnKeys() (keys []string) {
	for _, c := range slices.Concat(Columns, DetectionColumns, []table.Column{lagColumn}) {
		keys = append(keys, c.Key)
	}
	return keys
}

// Apply gives figures their size, labels and ranges, in place.
func (l Look) Apply(figures []chart.Figure) []chart.Figure {
	for i, f := range figures {
		axes, chosen := l.Axes[f.Name]
		if !chosen && i == 0 {
			axes = l.Axes[""]
		}
		figures[i].Size, figures[i].Axes = cmp.Or(l.Size, chart.ColumnSize), axes
	}
	return figures
}

// Unused returns a warning for each figure that Look names and that is not among these.
func (l Look) Unused(figures []chart.Figure) (warnings []string) {
	for name := range l.Axes {
		if name != "" && !slices.ContainsFunc(figures, func(f chart.Figure) bool { return f.Name == name }) {
			warnings = append(warnings, fmt.Sprintf("there is no figure %q, so its labels and ranges were not used; a figure is named as its file, without the ending", name))
		}
	}
	return warnings
}
