package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/internal/render/mapdraw"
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
	others             otherCameras
	mapFile            string
	sizes              []string
}

func truthCommand() *cobra.Command {
	c := truthCall{reach: camera.DefaultReach, record: live.Record{Role: site.Run}}
	cmd := &cobra.Command{
		Use: "truth VIDEO... --camera FILE --markers FILE", GroupID: groupCamera, Args: arguments("VIDEO..."),
		Short: "Make ground truth from fixed cameras' views of markers on hats",
		Long: "Truth writes a truth CSV whose targets are the hats' ids. A row with no x and y marks a gap, in which\n" +
			"the hat was hidden. Times are the video's own; given readings, it finds the offset between the two\n" +
			"clocks from the data and writes the readings' times. A project supplies the calibration and the survey.\n\n" + sourcesHelp,
		Example: `  shadowfix truth walk.mp4 --camera camera.yml --markers markers.csv --readings walk.csv --nodes nodes.csv > walk-truth.csv
  shadowfix truth walk.mp4 --project room.shadowfix --recording walk --store
  shadowfix truth east.mp4 --also west.mp4 --project room.shadowfix --recording walk --store --map seen.png
  shadowfix truth webcam:0 --project room.shadowfix --record walk --for 1m`,
	}
	flags, film := cmd.Flags(), filmingFlags(cmd)
	markerFlags(cmd, &c.rig.Markers)
	flags.StringVar(&c.camera, "camera", "", "the calibration, an OpenCV YAML `FILE`")
	c.others.flags(cmd)
	flags.StringVar(&c.mapFile, "map", "", "draw where on the floor truth is available, as a PNG `FILE`")
	flags.StringArrayVar(&c.sizes, "size-of", nil, "give some surveyed markers another size, as `IDS=METRES`; may repeat")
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
	case c.mapFile != "":
		return app.CheckOutput(c.mapFile)
	}
	return nil
}

func (c *truthCall) setUp(cmd *cobra.Command, p *project.Project, cam camera.Camera) (err error) {
	c.rig.Markers.Sizes = strings.Join(c.sizes, " ")
	if p != nil {
		saved, err := camera.RigOf(p, cam.Name)
		if err != nil {
			return err
		}
		projectMarkers(cmd, &c.rig.Markers, saved.Markers)
		c.rig.Landmarks, c.rig.Sizes = saved.Landmarks, saved.Sizes
	}
	if c.rig.Lens, err = lensOf(c.camera, p, cam); err == nil && c.landmarks != "" {
		c.rig.Landmarks, err = camera.ReadLandmarks(c.landmarks)
	}
	if err == nil {
		c.rig.Others, err = c.others.resolve(p, c.rig.Lens)
	}
	return err
}

// radio opens the readings to find the offset in, if there are any.
func (c *truthCall) radio(p *project.Project) (search truthfit.Search, r project.Recording, err error) {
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
	c.rig.Search = search
	filmed, failure := c.rig.FilmTruth(ctx, f)
	if filmed.Truth == nil || ctx.Err() != nil {
		return cmp.Or(failure, ctx.Err())
	}
	say(cmd, "%v", filmed)
	// A map that cannot be written must not cost the truth.
	mapErr := c.showAvailability(cmd, p, search.Layout, filmed.Views)
	offset := truthfit.Offset{Seconds: c.offset}
	if search.Readings != nil && !cmd.Flags().Changed("offset") {
		if offset, err = camera.FindOffset(ctx, filmed.Truth, search); errors.Is(err, truthfit.ErrNoOffset) {
			err = fmt.Errorf("%w. Or give it with --offset", err)
		}
		if err != nil {
			return errors.Join(failure, err, mapErr)
		}
		say(cmd, "%v", offset)
	}
	err = logfile.WriteTruth(output(cmd), offset.Apply(filmed.Truth), recording.Clock)
	if err == nil && failure == nil && c.store {
		err = camera.StoreTruth(p, recording, filmed.Truth, offset)
	}
	return errors.Join(failure, err, mapErr)
}

func (c *truthCall) recordLive(cmd *cobra.Command, p *project.Project, f camera.Filming) error {
	session, err := live.NewSession(p, c.readers...)
	if err != nil {
		return err
	}
	c.record.For, f.Finish, f.Progress = float64(*cmd.Flags().Lookup("for").Value.(*seconds)), nil, progress(cmd)
	r, views, err := camera.RecordWithTruth(cmd.Context(), session, f, c.rig, c.record, func(text string) { warn(cmd, text) }, func(s camera.Synced) { say(cmd, "%s", s.Text) })
	if r.ID != 0 {
		describeRecording(cmd, r)
	}
	return cmp.Or(err, c.showAvailability(cmd, p, site.Layout{}, views))
}

// showAvailability says, and if asked draws, where the cameras give truth.
func (c *truthCall) showAvailability(cmd *cobra.Command, p *project.Project, layout site.Layout, views []follow.View) error {
	const width, height = 1200, 900
	if len(views) == 0 {
		return nil
	}
	if p != nil && len(layout.Nodes) == 0 {
		layout = p.Layout()
	}
	a := c.rig.Availability(layout, views)
	if say(cmd, "%v", a); c.mapFile == "" {
		return nil
	}
	return app.WriteFile(c.mapFile, func(w io.Writer) error {
		if p == nil {
			return mapdraw.WritePNG(w, &a.Scene, width, height, mapdraw.Light)
		}
		return p.WriteMap(w, &a.Scene, width, height)
	})
}

// otherCameras is the flags that name a rig's further cameras, each in the order of --also.
type otherCameras struct {
	sources, lenses []string
	starts          []float64
}

func (o *otherCameras) flags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&o.sources, "also", nil, "a further camera's video, folder or webcam, as a `SOURCE`; may repeat")
	cmd.Flags().StringArrayVar(&o.lenses, "also-camera", nil, "the calibration `FILE` of each --also; without it a video has the first one's, and a webcam its own")
	cmd.Flags().Float64SliceVar(&o.starts, "also-starts", nil, "how many `SECONDS` after the first video each --also starts, in place of finding that out")
}

func (o *otherCameras) resolve(p *project.Project, first camera.Lens) ([]camera.Other, error) {
	if n := len(o.sources); len(o.lenses) > 0 && len(o.lenses) != n || len(o.starts) > 0 && len(o.starts) != n {
		return nil, wrongCall("give --also-camera and --also-starts once for each --also, or not at all")
	}
	if slices.ContainsFunc(o.starts, func(s float64) bool { return !site.Known(s) }) {
		return nil, wrongCall("--also-starts is a number of seconds")
	}
	others := make([]camera.Other, len(o.sources))
	for i, source := range o.sources {
		cam, err := camera.Parse([]string{source})
		if cam.Kind == camera.Files {
			// Its turn comes only when the videos before it have been followed to their end.
			_, err = os.Stat(source)
		}
		others[i] = camera.Other{Camera: cam, Lens: first}
		switch {
		case err != nil:
		case len(o.lenses) > 0:
			others[i].Lens, err = camera.LensFile(o.lenses[i])
		case cam.Kind == camera.Webcam:
			others[i].Lens = camera.LensOf(p, cam.Name)
		}
		if err != nil {
			return nil, err
		}
		if len(o.starts) > 0 {
			others[i].Starts = &o.starts[i]
		}
	}
	return others, nil
}
