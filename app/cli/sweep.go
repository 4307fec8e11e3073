package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/analysis/sweep"
)

func sweepCommand() *cobra.Command {
	var (
		request study.Sweep
		look    lookFlags
		format  tableFormat
		out     string
	)
	cmd := &cobra.Command{
		Use: "sweep [PROJECT [NAME...]]", GroupID: groupTrack, ValidArgsFunction: completeRecording,
		Short: "Score a method again and again while parameters, nodes or training vary",
		Long:  sweepHelp(),
		Example: `  shadowfix sweep room.shadowfix walk --method rti --vary interval=0.1,0.25,0.5
  shadowfix sweep room.shadowfix --vary radios=4:10:2 --vary seed=1:5 --out fewer-radios
  shadowfix sweep --preset phase-antennas --out antennas`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case request.Cores < 0:
				return wrongCall("--cores cannot be below 0")
			case len(args) == 0 && request.Simulate:
				return wrongCall("--simulate needs the project whose site to simulate")
			case len(args) == 0:
				return runSweep(cmd, nil, request, look, format, out)
			case request.Scene != "":
				return wrongCall("a sweep runs on a project or on a --scene, not on both")
			}
			request.Runs = args[1:]
			return withProject(project.OpenToRead, args[0], func(p *project.Project) error { return runSweep(cmd, p, request, look, format, out) })
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&request.Axes, "vary", nil, "vary one thing, as `NAME=A,B,C` or NAME=FROM:TO:STEP; may repeat")
	flags.StringVar(&request.Preset, "preset", "", "start from the ready-made sweep of this `NAME`")
	flags.StringVar(&request.Scene, "scene", "", "run on a simulated room: a built-in `SCENE` or a scene file")
	flags.BoolVar(&request.Simulate, "simulate", false, "run on a simulation of the project's site")
	flags.IntVar(&request.Cores, "cores", 0, "run `N` trials at once; without it, one on each core")
	flags.StringVar(&out, "out", "", "also write the tables, the figures and report.html to the folder `DIR`")
	methodsFlag(cmd, &request.Methods)
	trackFlags(cmd, &request.Options)
	look.addFlags(cmd)
	look.addSizeFlag(cmd)
	format.addFlags(cmd)
	cmd.MarkFlagsOneRequired("vary", "preset")
	var presets []string
	for _, p := range sweep.Presets {
		presets = append(presets, p.Name+"\t"+p.Summary)
	}
	complete(cmd, "preset", presets...)
	return cmd
}

func sweepHelp() string {
	var help strings.Builder
	help.WriteString("Sweep scores each method at every combination of the values given with --vary. It runs on the\n" +
		"recordings named, or on all of the project's runs that have truth, or on a simulated room.\n\n" +
		"Any parameter that 'shadowfix methods' lists can be varied, and so can:\n")
	for _, f := range sweep.Factors {
		fmt.Fprintf(&help, "  %-22s %s\n", f.Name+"="+f.Example, f.Help)
	}
	help.WriteString("\nPresets redo the papers' evaluations, on a project or else on a built-in scene:\n")
	for _, p := range sweep.Presets {
		fmt.Fprintf(&help, "  %-22s %s\n", p.Name, p.Summary)
	}
	return help.String() + "\n" + settingsHelp
}

func runSweep(cmd *cobra.Command, p *project.Project, request study.Sweep, flags lookFlags, format tableFormat, out string) error {
	look, err := flags.look()
	if slices.Contains(look.Columns, "lag") {
		return wrongCall("a sweep does not measure lag")
	}
	if err := cmp.Or(err, app.CheckFolder(out)); err != nil {
		return err
	}
	swept, err := study.RunSweep(cmd.Context(), p, request, progress(cmd))
	if err != nil {
		return err
	}
	say(cmd, "Swept %d tracks (%s).", len(swept.Rows), swept.Note)
	swept = swept.WithLook(look)
	warn(cmd, append(look.Unused(swept.Drawn()), swept.Warnings...)...)
	if err := format.write(output(cmd), swept.Table(), swept.Summary()); err != nil || out == "" {
		return err
	}
	if err := swept.Export(cmd.Context(), out, progress(cmd)); err != nil {
		return err
	}
	say(cmd, "Wrote the tables, the figures and report.html to %s.", out)
	return nil
}
