package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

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
