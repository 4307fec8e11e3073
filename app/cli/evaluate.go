package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/table"
)

func evaluateCommand() *cobra.Command {
	var (
		c      study.Comparison
		format tableFormat
		out    string
	)
	cmd := &cobra.Command{
		Use: "evaluate PROJECT NAME", GroupID: groupTrack, Args: arguments("PROJECT", "NAME"), ValidArgsFunction: completeRecording,
		Short: "Score methods, or someone else's tracks, against a recording's truth",
		Long: "Evaluate tracks a recording with each method and prints its position error, how well it finds\n" +
			"and counts people, its lag, and how often its sigma held. Intervals come from a block bootstrap.\n" +
			"Always answering the centre of the floor is shown as the score to beat.\n\n" + settingsHelp,
		Example: `  shadowfix evaluate room.shadowfix walk
  shadowfix evaluate room.shadowfix walk --method rti --method vrti --json
  shadowfix evaluate room.shadowfix walk --method all --tracks theirs.csv --out figures`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := app.CheckFolder(out); err != nil {
				return err
			}
			return withRecording(project.OpenToRead, args, func(p *project.Project, r project.Recording) error {
				study, err := evaluate(cmd, p, r, c)
				if err != nil {
					return err
				}
				if err := format.write(output(cmd), study.Table(), study.Tables()...); err != nil || out == "" {
					return err
				}
				files := study.Files()
				if err := app.WriteFolder(cmd.Context(), out, files, progress(cmd)); err != nil {
					return err
				}
				say(cmd, "Wrote %d files to %s.", len(files), out)
				return nil
			})
		},
	}
	comparisonFlags(cmd, &c)
	format.addFlags(cmd)
	cmd.Flags().StringVar(&out, "out", "", "also write every table, figure, track and TUM path to the folder `DIR`")
	return cmd
}

const settingsHelp = "--set KEY=VALUE goes to each method that has the parameter, and --set METHOD.KEY=VALUE to one.\n" +
	"--method LABEL=METHOD gives a method a name of your own, so that it can take part more than once."

// methodList is a flag that takes methods, and leaves a program's commas and quotes alone.
type methodList []string

func (l *methodList) String() string { return strings.Join(*l, ",") }
func (l *methodList) Type() string   { return "stringArray" }
func (l *methodList) Set(text string) error {
	*l = append(*l, study.SplitMethods(text)...)
	return nil
}

func methodsFlag(cmd *cobra.Command, names *[]string) {
	cmd.Flags().Var((*methodList)(names), "method", "a method's `NAME`, NAME@PRESET, exec:COMMAND or all; may repeat; without one, the best that the data allows")
	complete(cmd, "method", append(methodNames(), study.AllMethods+"\tevery method that the data allows")...)
}

func comparisonFlags(cmd *cobra.Command, c *study.Comparison) {
	methodsFlag(cmd, &c.Methods)
	cmd.Flags().StringArrayVar(&c.Files, "tracks", nil, "score the tracks CSV in `FILE`, from any method; may repeat")
	trackFlags(cmd, &c.Options)
}

func evaluate(cmd *cobra.Command, p *project.Project, r project.Recording, c study.Comparison) (*study.Evaluation, error) {
	study, err := study.Evaluate(cmd.Context(), p, r, c, progress(cmd))
	if err != nil {
		return nil, err
	}
	line := fmt.Sprintf("Scored %q (%s)", r.Name, study.Origin)
	if len(c.Methods)+len(c.Files) == 0 {
		line += fmt.Sprintf(" with %s, the best method that this data allows", study.Entries[0].Name)
	}
	say(cmd, "%s.", line)
	warn(cmd, study.Warnings...)
	return study, nil
}

// tableFormat is how results go to standard output.
type tableFormat struct{ json, csv, latex bool }

func (f *tableFormat) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print every figure as JSON")
	cmd.Flags().BoolVar(&f.csv, "csv", false, "print every figure as CSV")
	cmd.Flags().BoolVar(&f.latex, "latex", false, "print the tables as LaTeX")
	cmd.MarkFlagsMutuallyExclusive("json", "csv", "latex")
}

// write gives programs the full table, and people the short ones.
func (f tableFormat) write(w io.Writer, full table.Table, short ...table.Table) error {
	switch {
	case f.json:
		return full.WriteJSON(w)
	case f.csv:
		return full.WriteCSV(w)
	}
	for i, t := range short {
		if i > 0 {
			fmt.Fprintln(w)
		}
		write := t.WriteLaTeX
		if !f.latex {
			fmt.Fprintln(w, t.Title)
			write = t.WriteText
		}
		if err := write(w); err != nil {
			return err
		}
	}
	return nil
}
