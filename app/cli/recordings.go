package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/internal/render/table"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

func recordingsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "recordings PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short:   "List, rename, annotate, trim and delete recordings",
		Example: "  shadowfix recordings room.shadowfix\n  shadowfix recordings trim room.shadowfix walk --from 10s --to 2m",
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProject(project.OpenToSalvage, args[0], func(p *project.Project) error { return listRecordings(cmd, p) })
		},
	}
	cmd.AddCommand(
		editCommand("rename", "NEW-NAME", "Rename a recording", (*project.Project).Rename),
		editCommand("note", "TEXT", "Replace a recording's note", (*project.Project).Annotate),
		editCommand("role", "ROLE", "Make a recording a baseline, training or a run", func(p *project.Project, r project.Recording, role string) error {
			return p.SetRole(r, site.Role(role))
		}),
		replaceTruthCommand(),
		editCommand("use-site", "", "Give a recording today's layout in place of its own", func(p *project.Project, r project.Recording, _ string) error {
			return p.UseSite(r)
		}),
		editCommand("delete", "", "Delete a recording for good", func(p *project.Project, r project.Recording, _ string) error { return p.Delete(r) }),
		trimCommand(),
	)
	return cmd
}

// editCommand returns a command that takes PROJECT NAME and, if it is named, one more argument.
func editCommand(name, argument, short string, edit func(*project.Project, project.Recording, string) error) *cobra.Command {
	names := strings.Fields("PROJECT NAME " + argument)
	return &cobra.Command{
		Use: name + " " + strings.Join(names, " "), Short: short, Args: arguments(names...), ValidArgsFunction: completeRecording,
		RunE: func(_ *cobra.Command, args []string) error {
			return withRecording(project.Open, args, func(p *project.Project, r project.Recording) error { return edit(p, r, args[len(args)-1]) })
		},
	}
}

func trimCommand() *cobra.Command {
	var from, to seconds
	cmd := editCommand("trim", "", "Remove the start or the end of a recording for good", func(p *project.Project, r project.Recording, _ string) error {
		keep := site.Span{From: r.Span.From + float64(from), To: r.Span.To}
		if to > 0 {
			keep.To = r.Span.From + float64(to)
		}
		return p.Trim(r, keep)
	})
	cmd.Flags().Var(&from, "from", "keep from this long after the first reading")
	cmd.Flags().Var(&to, "to", "keep until this long after the first reading")
	cmd.MarkFlagsOneRequired("from", "to")
	return cmd
}

func listRecordings(cmd *cobra.Command, p *project.Project) error {
	all, err := p.Recordings()
	if err != nil {
		return err
	}
	lines := [][]string{{"name", "role", "origin", "readings", "seconds", "truth", "gaps", "state", "added", "note"}}
	for _, r := range all {
		gaps, err := p.Gaps(r)
		if err != nil {
			return err
		}
		truth := "no"
		if r.HasTruth {
			truth = "yes"
		}
		lines = append(lines, []string{r.Name, string(r.Role), string(r.Origin), fmt.Sprint(r.Readings), fmt.Sprintf("%.1f", lasts(r)), truth,
			fmt.Sprint(len(gaps)), string(r.State), r.Added.Format("2006-01-02 15:04"), strings.Join(strings.Fields(r.Note), " ")})
	}
	_, err = fmt.Fprint(output(cmd), table.Align(lines))
	return err
}

func lasts(r project.Recording) float64 {
	if r.Readings == 0 {
		return 0
	}
	return r.Span.Duration()
}

// describeRecording tells of a recording that was just added.
func describeRecording(cmd *cobra.Command, r project.Recording) {
	with := ""
	if r.HasTruth {
		with = ", with truth"
	}
	fmt.Fprintf(output(cmd), "%s: %d readings over %.1f s, role %s%s\n", r.Name, r.Readings, lasts(r), r.Role, with)
}

func replaceTruthCommand() *cobra.Command {
	var (
		file   inputFile
		shift  string
		repair truthfit.Repair
	)
	cmd := &cobra.Command{
		Use: "truth PROJECT NAME [FILE]", Args: arguments("PROJECT", "NAME", "[FILE]"), ValidArgsFunction: completeRecording,
		Short: "Replace, check or repair a recording's truth",
		Long: "Truth stores FILE as the recording's truth, with any repairs. With no FILE it repairs the truth that\n" +
			"is stored, from a file or from the camera; with no repair either, it only checks it. It warns when\n" +
			"truth lies outside the floor, and when a shift, a scale or a swap would fit the readings far better.",
		Example: `  shadowfix recordings truth room.shadowfix walk walk-truth.csv --shift auto
  shadowfix recordings truth room.shadowfix walk --scale 0.01 --swap`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			switch repair.Shift, err = project.ParseShift(shift); {
			case err != nil:
				return wrongCall("%w", err)
			case !(repair.Scale > 0):
				return wrongCall("--scale is a number above 0, such as 0.01 for centimetres")
			case file.preview && len(args) < 3:
				return wrongCall("--preview needs a FILE")
			case file.preview:
				return file.show(cmd, args[2])
			case len(args) < 3 && !changed(cmd, "shift", "scale", "swap"):
				return withRecording(project.OpenToRead, args, func(p *project.Project, r project.Recording) error { return checkTruth(cmd, p, r) })
			}
			return withRecording(project.Open, args, func(p *project.Project, r project.Recording) error {
				var truth *site.Truth
				if len(args) == 3 {
					truth, err = readInput(cmd, &file, args[2], logfile.ReadTruth)
				} else {
					truth, err = p.Truth(r)
				}
				if err != nil {
					return err
				}
				done, err := p.RepairTruth(cmd.Context(), r, truth, repair)
				if err != nil {
					return err
				}
				if changed(cmd, "shift", "scale", "swap") {
					fmt.Fprintf(output(cmd), "Stored the truth of %q %s.\n", r.Name, done)
				}
				warn(cmd, p.ReviewTruth(cmd.Context(), r, done.Apply(truth))...)
				return nil
			})
		},
	}
	cmd.Flags().StringVar(&shift, "shift", "0", "add these `SECONDS` to the truth's times; auto finds them from the readings")
	complete(cmd, "shift", "auto")
	cmd.Flags().Float64Var(&repair.Scale, "scale", 1, "multiply the positions by `FACTOR`, such as 0.01 for centimetres")
	cmd.Flags().BoolVar(&repair.Swap, "swap", false, "exchange x and y")
	file.declare(cmd, logfile.OfTruth)
	return cmd
}

func checkTruth(cmd *cobra.Command, p *project.Project, r project.Recording) error {
	check, err := p.CheckStoredTruth(cmd.Context(), r)
	if err != nil {
		return err
	}
	warn(cmd, check.Warnings...)
	_, err = fmt.Fprintln(output(cmd), check.Verdict())
	return err
}
