package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"sync"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/calibrate"
	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

type walkTestCall struct {
	calibrate.Calibration
	wanted      calibrate.WalkTest
	addresses   []string
	film, route string
	show        bool
	format      tableFormat
}

func walkTestCommand() *cobra.Command {
	c := walkTestCall{Calibration: calibrate.Calibrating.Default, wanted: calibrate.WalkTesting.Default}
	cmd := &cobra.Command{
		Use: "walktest PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short: "Be led through the test that proves a room: empty, on spots, and round a loop",
		Long: "Walktest counts false alarms in the empty room, leads you to a few spots and round a loop, and\n" +
			"prints the measured error beside the predicted. It exits with status 1 if a limit is not met.\n" +
			"The project keeps the limits that you give, and the result for the hand-over.",
		Example: `  shadowfix walktest room.shadowfix --route route.png
  shadowfix walktest room.shadowfix --median 0.3 --empty 2m
  shadowfix walktest room.shadowfix --camera webcam:0
  shadowfix walktest room.shadowfix --show --json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			open := project.Open
			if (c.show || c.route != "") && len(c.changes(cmd)) == 0 {
				open = project.OpenToRead
			}
			return withProject(open, args[0], func(p *project.Project) error { return c.run(cmd, p) })
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&c.addresses, "reader", nil, "a reader's `URL` in place of the project's own; may repeat")
	flags.StringVar(&c.film, "camera", "", "take the truth from this fixed `CAMERA`, such as webcam:0, and not from the map")
	flags.Var((*seconds)(&c.Countdown), "countdown", "time to leave the room, and to come back")
	flags.BoolVar(&c.Silent, "silent", false, "make no sound")
	flags.IntVar(&c.wanted.Spots, "spots", 0, "stand on `N` spots; 0 suits them to the floor")
	flags.Var((*seconds)(&c.wanted.Empty), "empty", "how long the room stays empty")
	flags.Float64Var(&c.wanted.Median, "median", c.wanted.Median, "the most median error, in `METRES`")
	flags.Float64Var(&c.wanted.P90, "p90", c.wanted.P90, "the most error at the 90th percentile, in `METRES`")
	flags.Float64Var(&c.wanted.Counted, "counted", c.wanted.Counted, "the least `SHARE` of the time with exactly one person, from 0 to 1")
	flags.IntVar(&c.wanted.FalseAlarms, "false-alarms", 0, "allow `N` false alarms")
	flags.IntVar(&c.wanted.MissedSpots, "missed-spots", 0, "allow `N` spots on which the walker is lost")
	flags.StringVar(&c.route, "route", "", "record nothing, and draw the spots and the loop in the PNG `FILE`")
	flags.BoolVar(&c.show, "show", false, "record nothing, and judge the newest test by the limits")
	c.format.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("route", "show", "camera")
	return cmd
}

// changes returns an edit for each setting that was given.
func (c *walkTestCall) changes(cmd *cobra.Command) map[string]func(*calibrate.WalkTest) {
	edits := map[string]func(*calibrate.WalkTest){
		"spots":        func(s *calibrate.WalkTest) { s.Spots = c.wanted.Spots },
		"empty":        func(s *calibrate.WalkTest) { s.Empty = c.wanted.Empty },
		"median":       func(s *calibrate.WalkTest) { s.Median = c.wanted.Median },
		"p90":          func(s *calibrate.WalkTest) { s.P90 = c.wanted.P90 },
		"counted":      func(s *calibrate.WalkTest) { s.Counted = c.wanted.Counted },
		"false-alarms": func(s *calibrate.WalkTest) { s.FalseAlarms = c.wanted.FalseAlarms },
		"missed-spots": func(s *calibrate.WalkTest) { s.MissedSpots = c.wanted.MissedSpots },
	}
	maps.DeleteFunc(edits, func(flag string, _ func(*calibrate.WalkTest)) bool { return !cmd.Flags().Changed(flag) })
	return edits
}

// keepSettings stores those that were given, and leaves the project's others.
func (c *walkTestCall) keepSettings(cmd *cobra.Command, p *project.Project) error {
	s, err := calibrate.WalkTesting.Get(p)
	if err != nil {
		return err
	}
	before := s
	for _, edit := range c.changes(cmd) {
		edit(&s)
	}
	if err := s.Validate(); err != nil {
		return app.Mistake(err)
	}
	if s == before {
		return nil
	}
	return calibrate.WalkTesting.Set(p, s)
}

func (c *walkTestCall) run(cmd *cobra.Command, p *project.Project) error {
	if err := c.keepSettings(cmd, p); err != nil {
		return err
	}
	if c.route != "" {
		return c.drawRoute(cmd, p)
	}
	if !c.show {
		if err := c.hold(cmd, p); err != nil {
			return err
		}
	}
	test, err := study.WalkTestOf(p)
	if err != nil {
		return err
	} else if test == nil {
		return errors.New("the project has no walk test yet")
	}
	if err := c.format.write(output(cmd), test.Figures(test.Limits), test.Summary(test.Limits), test.Parts()); err != nil {
		return err
	}
	if !test.Passed() {
		return errors.New(test.Verdict())
	}
	say(cmd, "%s", test.Verdict())
	return nil
}

func (c *walkTestCall) drawRoute(cmd *cobra.Command, p *project.Project) error {
	route, err := calibrate.WalkTestRoute(p)
	if err != nil {
		return err
	}
	scene := mapdraw.Scene{Layout: p.Layout(), HideNodeLabels: true, Caption: "Walk test"}
	route.Draw(&scene)
	if err := app.WriteFile(c.route, func(w io.Writer) error { return p.WriteMap(w, &scene, 1400, 1050) }); err != nil {
		return err
	}
	return c.format.write(output(cmd), route.Table(), route.Table())
}

func (c *walkTestCall) hold(cmd *cobra.Command, p *project.Project) error {
	if err := calibrate.ReadyForWalkTest(p); err != nil {
		return err
	}
	session, err := live.NewSession(p, c.addresses...)
	if err != nil {
		return err
	}
	session.Start()
	filming, cut := context.WithCancel(cmd.Context())
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cut()
	if c.film != "" {
		if err := c.filmTruth(filming, cmd, session, &watching); err != nil {
			return err
		}
	}
	guide := calibrate.NewGuide(session, c.Calibration)
	hush := tellCues(cmd, guide.Cue)
	r, take, err := guide.RecordWalkTest(cmd.Context())
	hush()
	cut()
	watching.Wait()
	if err = errors.Join(err, session.Close()); err != nil {
		return err
	}
	_, err = study.JudgeWalkTest(cmd.Context(), p, r, take, progress(cmd))
	return err
}

// filmTruth has the camera give the session its truth until ctx ends, and returns once it does.
func (c *walkTestCall) filmTruth(ctx context.Context, cmd *cobra.Command, session *live.Session, watching *sync.WaitGroup) error {
	cam, err := camera.Parse([]string{c.film})
	if err != nil {
		return err
	}
	rig, err := camera.RigOf(session.Project(), cam.Name)
	if err != nil {
		return err
	}
	ready := make(chan error, 1)
	tell := func(err error) {
		select {
		case ready <- err:
		default:
		}
	}
	watching.Go(func() {
		err := camera.WatchTruth(ctx, session, camera.Filming{Camera: cam}, rig, func(w camera.Watched) {
			if w.Problem == nil {
				tell(nil)
			} else {
				progress(cmd).Report(w.Problem.Error(), site.Unknown)
			}
		}, func(s camera.Synced) { say(cmd, "%s", s.Text) })
		tell(cmp.Or(err, errors.New("the pictures ended before the camera found its place")))
	})
	return <-ready
}
