package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/demo"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

func demoCommand() *cobra.Command {
	var out, keep string
	cmd := &cobra.Command{
		Use: "demo", GroupID: groupTrack, Args: arguments(),
		Short: "Track a visitor through a simulated RFID gallery, with no window",
		Long:  "Demo prints the visitor's positions and their error, and writes map.png.",
		Example: `  shadowfix demo
  shadowfix demo --out demo --project demo.shadowfix`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := os.MkdirAll(out, 0o777); err != nil {
				return err
			}
			if keep == "" {
				dir, err := os.MkdirTemp("", "shadowfix-demo")
				if err != nil {
					return err
				}
				defer os.RemoveAll(dir)
				keep = filepath.Join(dir, "demo"+project.Extension)
			}
			p, err := demo.Create(cmd.Context(), keep, progress(cmd))
			if err != nil {
				return err
			}
			return errors.Join(runDemo(cmd, p, filepath.Join(out, "map.png")), p.Close())
		},
	}
	cmd.Flags().StringVar(&out, "out", ".", "the `DIR` for map.png")
	cmd.Flags().StringVar(&keep, "project", "", "also keep the demo as a project in this `FILE`, to try other commands on")
	return cmd
}

func runDemo(cmd *cobra.Command, p *project.Project, picture string) error {
	r, err := p.Recording(demo.Run)
	if err != nil {
		return err
	}
	job, err := p.Prepare(r, project.TrackOptions{})
	if err != nil {
		return err
	}
	announce(cmd, job, true)
	var track []site.Update
	if _, err := job.Run(cmd.Context(), progress(cmd), func(u site.Update) { track = append(track, u) }); err != nil {
		return err
	}
	truth, err := p.Truth(r)
	if err != nil {
		return err
	}
	aligned, err := score.Align(track, truth)
	if err != nil {
		return err
	}
	result := aligned.Measure(job.Setup.Layout.Floor())
	scene := demoScene(job, aligned, result)
	if err := app.WriteFile(picture, func(w io.Writer) error { return mapdraw.WritePNG(w, scene, 1280, 960, mapdraw.Light) }); err != nil {
		return err
	}
	if err := printPositions(output(cmd), aligned); err != nil {
		return err
	}
	fmt.Fprintf(output(cmd), "\nSimulated. Error: median %.2f m, RMSE %.2f m, 90th percentile %.2f m. The visitor was found in %.0f%% of %d updates.\nThe map is in %s.\n",
		result.Median, result.RMSE, result.P90, 100*result.Found, result.Updates, picture)
	return nil
}

// printPositions lists the estimate beside the truth every two seconds.
func printPositions(w io.Writer, aligned score.Alignment) error {
	t := table.Table{Columns: []table.Column{
		{Title: "t, s", Digits: 1}, {Title: "x, m", Digits: 2}, {Title: "y, m", Digits: 2},
		{Title: "true x", Digits: 2}, {Title: "true y", Digits: 2}, {Title: "error, m", Digits: 2},
	}}
	next := 2.0
	for _, frame := range aligned.Frames {
		if frame.T < next || len(frame.Pairs) == 0 {
			continue
		}
		p := frame.Pairs[0]
		t.Rows = append(t.Rows, table.Numbers(frame.T, p.Estimate.X, p.Estimate.Y, p.Truth.X, p.Truth.Y, p.Distance()))
		next = frame.T + 2
	}
	return t.WriteText(w)
}

func demoScene(job *project.Job, aligned score.Alignment, result score.Result) *mapdraw.Scene {
	truth := mapdraw.Path{Name: "truth", Ink: mapdraw.TruthInk, Dashed: true}
	found := mapdraw.Path{Name: job.Method.Name, Ink: mapdraw.Series(0)}
	for _, frame := range aligned.Frames {
		for _, row := range frame.Truth {
			truth.Points = append(truth.Points, row.Point)
		}
		at := site.Point{X: site.Unknown}
		if len(frame.Pairs) > 0 {
			at = frame.Pairs[0].Estimate.Point
		}
		found.Points = append(found.Points, at)
	}
	return &mapdraw.Scene{
		Layout: job.Setup.Layout, Paths: []mapdraw.Path{truth, found}, HideNodeLabels: true,
		Origin: site.Simulated, Caption: fmt.Sprintf("One visitor, median error %.2f m", result.Median),
	}
}
