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
		request     study.Request
		look        lookFlags
		format      tableFormat
		out         string
		differences bool
	)
	cmd := &cobra.Command{
		Use: "evaluate PROJECT NAME... [PROJECT NAME...]", GroupID: groupTrack, Args: arguments("PROJECT", "NAME..."), ValidArgsFunction: completeRecording,
		Short: "Score methods, or someone else's tracks, against the truth of one or more recordings",
		Long: "Evaluate tracks each recording with each method and seed. It prints the position error with F1 and\n" +
			"GOSPA, how well people are found and counted, the lag, and how often sigma held. Several runs are\n" +
			"pooled, and each method is held against the first. Intervals come from a block bootstrap.\n" +
			"Among several projects, one with no NAME after it stands for all its runs that have truth.\n\n" + settingsHelp,
		Example: `  shadowfix evaluate room.shadowfix walk
  shadowfix evaluate room.shadowfix walk1 walk2 --method rti --method 'mine=exec:python3 mine.py' --json
  shadowfix evaluate lab.shadowfix hall.shadowfix --method phase@paper,phase --seed 1:5 --latex
  shadowfix evaluate room.shadowfix walk --method coarse=rti,fine=rti --set fine.pixel=0.1
  shadowfix evaluate room.shadowfix walk --method all --tracks theirs.csv --out figures --x-range 0,3`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := app.CheckFolder(out); err != nil {
				return err
			}
			return withStudy(cmd, args, request, look, func(_ *project.Project, s *study.Study) error {
				full, short := s.Table(), s.Tables()
				if differences {
					if full, short = s.Differences(), []table.Table{s.Differences()}; len(full.Rows) == 0 {
						return wrongCall("--differences needs two methods or more")
					}
				}
				if err := format.write(output(cmd), full, short...); err != nil || out == "" {
					return err
				}
				files := s.Files()
				if err := app.WriteFolder(cmd.Context(), out, files, progress(cmd)); err != nil {
					return err
				}
				say(cmd, "Wrote %d files to %s.", len(files), out)
				return nil
			})
		},
	}
	studyFlags(cmd, &request)
	look.addFlags(cmd)
	look.addSizeFlag(cmd)
	format.addFlags(cmd)
	cmd.Flags().BoolVar(&differences, "differences", false, "print only each method's paired differences from the first")
	cmd.Flags().StringVar(&out, "out", "", "also write every table, figure, track and the error of each update to the folder `DIR`")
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

// seedList is a flag that takes seeds.
type seedList []uint64

func (l *seedList) String() string { return strings.Trim(fmt.Sprint([]uint64(*l)), "[]") }
func (l *seedList) Type() string   { return "seeds" }
func (l *seedList) Set(text string) error {
	seeds, err := study.ParseSeeds(text)
	*l = append(*l, seeds...)
	return err
}

func studyFlags(cmd *cobra.Command, r *study.Request) {
	methodsFlag(cmd, &r.Methods)
	cmd.Flags().StringArrayVar(&r.Files, "tracks", nil, "score the tracks CSV in `FILE`, or LABEL=FILE, from any method; give one for each recording; may repeat")
	trackFlags(cmd, &r.Options)
	seed := cmd.Flags().Lookup("seed")
	seed.Value, seed.Usage = (*seedList)(&r.Seeds), "track with each of these `SEEDS`, such as 3, 1,2,5 or 1:5"
}

// withStudy runs work on the study of the projects and recordings that args name.
func withStudy(cmd *cobra.Command, args []string, request study.Request, flags lookFlags, work func(*project.Project, *study.Study) error) error {
	look, err := flags.look()
	if err != nil {
		return err
	}
	return withProject(project.OpenToRead, args[0], func(p *project.Project) (err error) {
		if request.Subjects, err = study.SubjectsOf(p, args[1:]); err != nil {
			return err
		}
		s, err := study.Run(cmd.Context(), p, request, progress(cmd))
		if err != nil {
			return err
		}
		line := fmt.Sprintf("Scored %q (%s)", s.Subject(), s.Origin())
		if len(s.Runs) > 1 {
			line = fmt.Sprintf("Scored %d runs (%s): %s", len(s.Runs), s.Origin(), s.Subject())
		}
		if len(request.Methods)+len(request.Files) == 0 {
			line += fmt.Sprintf(" with %s, the best method that this data allows", s.Methods[0].Name)
		}
		say(cmd, "%s.", line)
		s = s.WithLook(look)
		warn(cmd, append(look.Unused(s.Figures()), s.Warnings...)...)
		return work(p, s)
	})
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
