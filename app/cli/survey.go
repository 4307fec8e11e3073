package cli

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/vision/survey"
)

type surveyCall struct {
	markers                          camera.Markers
	camera, bindings, nodes, project string
	distances, checks, anchors       []string
	sizes, ignored                   []string
	place                            bool
}

func surveyCommand() *cobra.Command {
	var c surveyCall
	cmd := &cobra.Command{
		Use: "survey IMAGE|VIDEO... --size METRES", GroupID: groupCamera, Args: arguments("IMAGE|VIDEO..."),
		Short: "Find where the markers are from overlapping pictures",
		Long: "Survey writes CSV with the centre of each marker, in metres from the origin marker: x to its right,\n" +
			"y to its top and z up. Sigma is the RMS error to expect. With --anchor or --project the centres are\n" +
			"in the floor plan's coordinates.\n\n" +
			"No calibration is needed: the lens is found from the pictures. --size is that of the origin and of\n" +
			"most markers; any other size is measured, and named.\n\n" + sourcesHelp,
		Example: `  shadowfix survey walk.mp4 --dictionary 6x6_250 --size 0.15 --origin 0 > markers.csv
  shadowfix survey photos --camera camera.yml --distance 4,17,5.885 --bind tags.csv --nodes nodes.csv`,
	}
	flags, film := cmd.Flags(), filmingFlags(cmd)
	markerFlags(cmd, &c.markers)
	flags.StringVar(&c.camera, "camera", "", "start from this calibration, an OpenCV YAML `FILE`")
	flags.StringArrayVar(&c.sizes, "size-of", nil, "give some markers another size, as `IDS=METRES`, such as 30-44=0.1175; may repeat")
	flags.StringArrayVar(&c.ignored, "ignore", nil, "leave out the markers with these `IDS`, such as 7,248-249; may repeat")
	flags.IntVar(&c.markers.Origin, "origin", 0, "the `ID` of the marker to measure from")
	flags.StringArrayVar(&c.distances, "distance", nil, "fix the scale by a taped distance between two centres, as `ID,ID,METRES`; may repeat")
	flags.StringArrayVar(&c.checks, "check", nil, "only compare a taped distance, as `ID,ID,METRES`; may repeat")
	flags.StringArrayVar(&c.anchors, "anchor", nil, "say where a marker is on the floor plan, as `ID,X,Y`; give two or more")
	flags.StringVar(&c.bindings, "bind", "", "a `FILE` with the columns marker and node, and if wanted kind, dx, dy and dz")
	flags.StringVar(&c.nodes, "nodes", "", "write the bound nodes to this nodes `FILE`")
	flags.StringVar(&c.project, "project", "", "keep the survey in this `PROJECT`, and say which of its nodes have moved")
	flags.BoolVar(&c.place, "place", false, "move the project's bound nodes to where the survey has them")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := c.notes()
		if err != nil {
			return err
		}
		ctx, f, err := film(args)
		if err != nil {
			return err
		}
		return withOptionalProject(project.OpenOrCreate, c.project, func(p *project.Project) error { return c.run(ctx, cmd, f, p, s) })
	}
	return cmd
}

// notes reads the tapes and anchors.
func (c *surveyCall) notes() (s camera.SurveyJob, err error) {
	switch {
	case c.place && c.project == "":
		return s, wrongCall("--place needs --project")
	case c.bindings == "" && c.project == "" && c.nodes != "":
		return s, wrongCall("--nodes needs --bind, to know which node each marker stands for")
	}
	for i, text := range append(c.distances, c.checks...) {
		tape, err := survey.ParseTape(text)
		if err != nil {
			return s, app.Mistake(err)
		}
		tape.CheckOnly = i >= len(c.distances)
		s.Tapes = append(s.Tapes, tape)
	}
	for _, text := range c.anchors {
		v, err := numbers("anchor", text, "ID", "X", "Y")
		if err != nil {
			return s, err
		}
		if v[0] != math.Floor(v[0]) {
			return s, wrongCall("--anchor starts with a marker's id, not %g", v[0])
		}
		s.Anchors = append(s.Anchors, survey.Anchor{ID: int(v[0]), At: site.Point{X: v[1], Y: v[2]}})
	}
	return s, nil
}

func (c *surveyCall) run(ctx context.Context, cmd *cobra.Command, f camera.Filming, p *project.Project, job camera.SurveyJob) (err error) {
	if c.camera != "" {
		if job.Lens, err = camera.LensFile(c.camera); err != nil {
			return err
		}
	} else if p != nil || f.Camera.Named() {
		job.Lens = camera.CalibrationOf(p, f.Camera.Name)
	}
	c.markers.Sizes, c.markers.Ignore = strings.Join(c.sizes, " "), strings.Join(c.ignored, ",")
	if p != nil {
		saved, err := camera.MarkersOf(p)
		if err != nil {
			return err
		}
		projectMarkers(cmd, &c.markers, saved)
	}
	if c.bindings != "" {
		if job.Bindings, err = camera.ReadBindings(c.bindings); err != nil {
			return err
		}
	}
	job.Markers, job.Place, job.Level = c.markers, c.place, c.nodes != ""
	return job.Run(ctx, p, f, func(result *camera.Surveyed) error {
		tellSurvey(cmd, result, p != nil || job.Anchors != nil)
		if err := result.WriteMarkers(output(cmd)); err != nil || c.nodes == "" {
			return err
		}
		return app.WriteFile(c.nodes, result.WriteNodes)
	})
}

func tellSurvey(cmd *cobra.Command, s *camera.Surveyed, onPlan bool) {
	if s.Simulated {
		say(cmd, "%s: %s", site.Simulated, s.Summary())
	} else {
		say(cmd, "%s", s.Summary())
	}
	for _, note := range s.Map.Notes() {
		say(cmd, "%s", note)
	}
	for _, tape := range s.Tapes {
		say(cmd, "%s", s.Filmed.Compare(tape))
	}
	if onPlan {
		say(cmd, "%s", s.Aligned)
	}
	for _, p := range s.Moved() {
		say(cmd, "%s (marker %d) has moved by %.2f m.", p.Node.ID, p.Marker, p.Shift)
	}
	warn(cmd, s.Map.Advice()...)
	warn(cmd, s.Unplaced...)
}
