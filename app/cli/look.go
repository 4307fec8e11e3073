package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/render/chart"
)

// lookFlags say how figures and tables are set.
type lookFlags struct {
	size, figure   string
	labels, ranges [2]string
	columns        []string
}

var axisNames = [2]string{"x", "y"}

func (f *lookFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil, "print one table with these `KEYS`, such as median,p90,f1,gospa")
	complete(cmd, "columns", evaluation.ColumnKeys()...)
	flags.StringVar(&f.figure, "figure", "", "the `NAME` of the figure that labels and ranges are for; without it, the first, such as error-cdf")
	for i, axis := range axisNames {
		flags.StringVar(&f.labels[i], axis+"-label", "", "the `TEXT` along that figure's "+axis+" axis")
		flags.StringVar(&f.ranges[i], axis+"-range", "", "the ends of that figure's "+axis+" axis, as `FROM,TO`")
	}
}

// addSizeFlag is for commands that write figures as files of their own.
func (f *lookFlags) addSizeFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.size, "figure-size", "", "the figures' `WIDTH,HEIGHT` in cm, and the LaTeX tables' width; without it, 8,6: one column of a paper")
}

func (f lookFlags) look() (evaluation.Look, error) {
	look := evaluation.Look{Columns: f.columns}
	if f.size != "" {
		size, err := numbers("figure-size", strings.Replace(f.size, "x", ",", 1), "WIDTH", "HEIGHT")
		if err != nil {
			return look, err
		}
		look.Size = chart.Size{Width: size[0], Height: size[1]}
	}
	var axes [2]chart.Axis
	for i, axis := range axisNames {
		if axes[i].Label = f.labels[i]; f.ranges[i] != "" {
			ends, err := numbers(axis+"-range", f.ranges[i], "FROM", "TO")
			if err != nil {
				return look, err
			}
			axes[i].Min, axes[i].Max = ends[0], ends[1]
		}
	}
	look.Axes = map[string]chart.Axes{f.figure: {X: axes[0], Y: axes[1]}}
	if err := look.Validate(); err != nil {
		return look, app.Mistake(err)
	}
	return look, nil
}
