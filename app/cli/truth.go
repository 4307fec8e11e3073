package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/vision/follow"
)

type truthCall struct {
	rig                camera.Rig
	camera, landmarks  string
	readings, nodes    string
	project, recording string
	store              bool
	record             live.Record
	readers            []string
	offset, rate       float64
	reach              seconds
}

func truthCommand() *cobra.Command {
	c := truthCall{reach: camera.DefaultReach, record: live.Record{Role: site.Run}}
	cmd := &cobra.Command{
		Use: "truth VIDEO... --camera FILE --markers FILE", GroupID: groupCamera, Args: arguments("VIDEO..."),
		Short: "Make ground truth from a fixed camera's view of markers on hats",
		Long: "Truth writes a truth CSV whose targets are the hats' ids. A row with no x and y marks a gap, in which\n" +
			"the hat was hidden. Times are the video's own; given readings, it finds the offset between the two\n" +
			"clocks from the data and writes the readings' times. A project supplies the calibration and the survey.\n\n" + sourcesHelp,
		Example: `  shadowfix truth walk.mp4 --camera camera.yml --markers markers.csv --readings walk.csv --nodes nodes.csv > walk-truth.csv
  shadowfix truth walk.mp4 --project room.shadowfix --recording walk --store
  shadowfix truth webcam:0 --project room.shadowfix --record walk --for 1m`,
	}
	flags, film := cmd.Flags(), filmingFlags(cmd)
	markerFlags(cmd, &c.rig.Markers)
	flags.StringVar(&c.camera, "camera", "", "the calibration, an OpenCV YAML `FILE`")
	flags.StringVar(&c.landmarks, "markers", "", "the surveyed markers: a `FILE` with id, x, y and z, as survey writes it")
	flags.IntSliceVar(&c.rig.Hats, "hat", nil, "follow only these `IDS`, in place of every unsurveyed marker at head height")
	flags.Float64Var(&c.rig.HatSize, "hat-size", 0, "the side of a hat marker in `METRES`, if it differs from --size")
	flags.Float64Var(&c.rate, "rate", 30, "the `FRAMES` a second of a folder of photos")
	flags.StringVar(&c.readings, "readings", "", "find the clock offset in this `FILE` of readings")
	flags.StringVar(&c.nodes, "nodes", "", "the nodes `FILE` that goes with --readings")
	flags.StringVar(&c.project, "project", "", "take the calibration, markers and survey from this `PROJECT`")
	flags.StringVar(&c.recording, "recording", "", "find the clock offset in the project's recording of this `NAME`")
	flags.BoolVar(&c.store, "store", false, "make the result that recording's truth")
	flags.Float64Var(&c.offset, "offset", 0, "add these `SECONDS` to the video's times, and look for no offset")
	flags.Var(&c.reach, "reach", "how far the video may start before or after the readings")
	flags.StringVar(&c.record.Name, "record", "", "record the project's readers under this `NAME`, with the camera's truth beside them")
	flags.StringArrayVar(&c.readers, "reader", nil, "with --record, a reader's `URL` in place of the project's own; may repeat")
	choiceFlag(cmd, &c.record.Role, "role", []site.Role{site.Run, site.Training}, "with --record, what the recording is for")
	cmd.MarkFlagsRequiredTogether("readings", "nodes")
	cmd.MarkFlagsMutuallyExclusive("readings", "recording", "record")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := c.check(); err != nil {
			return err
		}
		ctx, f, err := film(args)
		if err != nil {
			return err
		}
		open := project.OpenToRead
		if f.Rate = c.rate; c.store || c.record.Name != "" {
			open = project.Open
		}
		return withOptionalProject(open, c.project, func(p *project.Project) error {
			if err := c.setUp(cmd, p, f.Camera); err != nil {
				return err
			}
			if c.record.Name != "" {
				return c.recordLive(cmd, p, f)
			}
			return c.fromVideo(ctx, cmd, p, f)
		})
	}
	return cmd
}

func (c *truthCall) check() error {
	switch {
	case c.project == "" && c.recording+c.record.Name != "":
		return wrongCall("--recording and --record need --project")
	case c.store && c.recording == "":
		return wrongCall("--store needs --recording")
	case c.project == "" && c.landmarks == "":
		return wrongCall("--markers FILE is missing; 'shadowfix survey' writes it")
	case !site.Known(c.offset) || !(c.rate > 0 && c.rate < 1e4) || c.reach < 1 || c.reach > 1800:
		return wrongCall("--offset is a number of seconds, --rate is above 0, and --reach is from 1s to 30m")
	}
	return nil
}

func (c *truthCall) setUp(cmd *cobra.Command, p *project.Project, cam camera.Camera) (err error) {
	if p != nil {
		saved, err := camera.RigOf(p, cam.Name)
		if err != nil {
			return err
		}
		projectMarkers(cmd, &c.rig.Markers, saved.Markers)
		c.rig.Landmarks = saved.Landmarks
	}
	if c.rig.Lens, err = lensOf(c.camera, p, cam); err == nil && c.landmarks != "" {
		c.rig.Landmarks, err = camera.ReadLandmarks(c.landmarks)
	}
	return err
}

// radio opens the readings to find the offset in, if there are any.
func (c *truthCall) radio(p *project.Project) (search follow.Search, r project.Recording, err error) {
	switch {
	case c.readings != "":
		search, r.Clock, err = camera.SearchFiles(c.readings, c.nodes)
	case c.recording != "":
		if r, err = p.Recording(c.recording); err == nil {
			search, err = camera.SearchRecording(p, r)
		}
		if err == nil && r.Origin == site.Simulated {
			c.rig.Walk, err = p.Truth(r)
		}
	}
	search.Reach = float64(c.reach)
	return search, r, err
}

func (c *truthCall) fromVideo(ctx context.Context, cmd *cobra.Command, p *project.Project, f camera.Filming) error {
	search, recording, err := c.radio(p)
	if err != nil {
		return err
	}
	filmed, failure := c.rig.FilmTruth(ctx, f)
	if filmed.Truth == nil || ctx.Err() != nil {
		return cmp.Or(failure, ctx.Err())
	}
	say(cmd, "%v", filmed)
	offset := follow.Offset{Seconds: c.offset}
	if search.Readings != nil && !cmd.Flags().Changed("offset") {
		if offset, err = camera.FindOffset(ctx, filmed.Truth, search); errors.Is(err, follow.ErrNoOffset) {
			return fmt.Errorf("%w. Or give it with --offset", err)
		} else if err != nil {
			return err
		}
		say(cmd, "%v", offset)
	}
	err = logfile.WriteTruth(output(cmd), offset.Apply(filmed.Truth), recording.Clock)
	if err == nil && failure == nil && c.store {
		err = camera.StoreTruth(p, recording, filmed.Truth, offset)
	}
	return cmp.Or(failure, err)
}

func (c *truthCall) recordLive(cmd *cobra.Command, p *project.Project, f camera.Filming) error {
	session, err := live.NewSession(p, c.readers...)
	if err != nil {
		return err
	}
	c.record.For, f.Finish, f.Progress = float64(*cmd.Flags().Lookup("for").Value.(*seconds)), nil, progress(cmd)
	r, err := camera.RecordWithTruth(cmd.Context(), session, f, c.rig, c.record, func(text string) { warn(cmd, text) }, func(s camera.Synced) { say(cmd, "%s", s.Text) })
	if r.ID != 0 {
		describeRecording(cmd, r)
	}
	return err
}
