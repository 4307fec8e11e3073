package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
)

type calibrateCall struct {
	calibrate.Calibration
	addresses, at, deleted []string
	spacing                float64
}

func calibrateCommand() *cobra.Command {
	var call calibrateCall
	cmd := &cobra.Command{
		Use: "calibrate PROJECT baseline|spots", GroupID: groupProject, Args: arguments("PROJECT", "baseline|spots"),
		Short: "Be led through recording the empty room, or fingerprints",
		Long: "Calibrate counts down with sounds, and records until there is enough.\n" +
			"  baseline   records the empty room, and starts over if someone moves\n" +
			"  spots      leads you to each spot that is not yet recorded; run it again to resume\n" +
			"Without --reader it uses the project's own readers.",
		Example: `  shadowfix calibrate room.shadowfix baseline --reader llrp://192.168.1.20
  shadowfix calibrate room.shadowfix spots --spacing 1.5
  shadowfix calibrate room.shadowfix spots --at 2.5,3
  shadowfix calibrate room.shadowfix spots --delete 2.5,3`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch spots := args[1] == "spots"; {
			case !spots && args[1] != "baseline":
				return wrongCall("calibrate records baseline or spots, not %q", args[1])
			case !spots && (len(call.at)+len(call.deleted) > 0 || cmd.Flags().Changed("spacing")):
				return wrongCall("--at, --delete and --spacing are for spots")
			}
			return withProject(project.Join, args[0], func(p *project.Project) error { return call.run(cmd, p, args[1]) })
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&call.addresses, "reader", nil, "a reader's `URL`; may repeat")
	call.Countdown = calibrate.Calibrating.Default.Countdown
	flags.Var((*seconds)(&call.Countdown), "countdown", "time to leave the room, or to reach the next spot")
	flags.StringVar(&call.Device, "device", "", "the `ID` of the device that you carry")
	flags.BoolVar(&call.Silent, "silent", false, "make no sound")
	flags.Float64Var(&call.spacing, "spacing", 0, "first propose spots this many `METRES` apart")
	flags.StringArrayVar(&call.at, "at", nil, "add or redo only the spot at `X,Y`; may repeat")
	flags.StringArrayVar(&call.deleted, "delete", nil, "record nothing, and delete the spot at `X,Y` with its recordings; may repeat")
	cmd.MarkFlagsMutuallyExclusive("delete", "at")
	cmd.MarkFlagsMutuallyExclusive("delete", "spacing")
	return cmd
}

func (c calibrateCall) run(cmd *cobra.Command, p *project.Project, what string) error {
	if len(c.deleted) > 0 {
		places, err := points("delete", c.deleted)
		if err == nil {
			err = calibrate.DeleteSpotsAt(p, places)
		}
		if err == nil {
			say(cmd, "Spots deleted: %d.", len(places))
		}
		return err
	}
	session, err := live.NewSession(p, c.addresses...)
	if err != nil {
		return err
	}
	guide := calibrate.NewGuide(session, c.Calibration)
	if what == "baseline" {
		hush := tellCues(cmd, guide.Cue)
		session.Start()
		r, err := guide.RecordBaseline(cmd.Context(), 0)
		if hush(); err == nil {
			warn(cmd, p.Review(r)...)
			describeRecording(cmd, r)
		}
		return err
	}
	spots, which, err := c.spots(cmd, p)
	if err != nil {
		return err
	}
	finished := 0
	if len(which) > 0 {
		hush := tellCues(cmd, guide.Cue)
		session.Start()
		finished, err = guide.RecordSpots(cmd.Context(), spots, which)
		hush()
	}
	say(cmd, "Spots recorded: %d. Left to do: %d.", finished, len(which)-finished)
	return err
}

// spots returns the plan, and which of it to record.
func (c calibrateCall) spots(cmd *cobra.Command, p *project.Project) (spots []calibrate.Spot, which []int, err error) {
	if cmd.Flags().Changed("spacing") {
		if err := calibrate.ProposeSpots(p, c.spacing); err != nil {
			return nil, nil, err
		}
	}
	asked, err := points("at", c.at)
	if err != nil {
		return nil, nil, err
	}
	for _, at := range asked {
		if err := calibrate.AddSpot(p, at); err != nil {
			return nil, nil, err
		}
	}
	if spots, err = calibrate.Spots(p); err != nil {
		return nil, nil, err
	}
	if len(spots) == 0 {
		return nil, nil, errors.New("there is no spot to record: give the site an area or nodes, then --spacing or --at")
	}
	if len(asked) == 0 {
		return spots, calibrate.ToDo(spots), nil
	}
	for _, at := range asked {
		if i := calibrate.NearestSpot(spots, at); !slices.Contains(which, i) {
			which = append(which, i)
		}
	}
	return spots, which, nil
}

// tellCues prints each new instruction and warning, and shows the countdown or progress, until hush is called.
func tellCues(cmd *cobra.Command, current func() calibrate.Cue) (hush func()) {
	ctx, stop := context.WithCancel(cmd.Context())
	var telling sync.WaitGroup
	telling.Go(func() { followCues(ctx, cmd, current) })
	return func() { stop(); telling.Wait() }
}

func followCues(ctx context.Context, cmd *cobra.Command, current func() calibrate.Cue) {
	var told calibrate.Cue
	for readers.Sleep(ctx, 100*time.Millisecond) {
		cue := current()
		if cue.Title != told.Title {
			say(cmd, "%s. %s", cue.Title, cue.Detail)
		}
		if cue.Warning != told.Warning && cue.Warning != "" {
			warn(cmd, cue.Warning)
		}
		if told = cue; site.Known(cue.Seconds) {
			cue.Title += fmt.Sprintf(": %.0f s", cue.Seconds)
		}
		progress(cmd).Report(cue.Title, cue.Progress)
	}
}
