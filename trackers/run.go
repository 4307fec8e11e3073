package trackers

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"shadowfix/site"
)

// Result is what is left to say after a run.
type Result struct {
	Tally
	// Notices are those that held at the end, after any that had cast doubt on a part of the run.
	Notices []site.Notice
}

// Run tracks a whole recording, and passes each update to emit, which may keep
// it. With setup.Smooth the updates come only at the end, smoothed by the
// tracker if it is a Smoother and by SmoothPaths otherwise. A panic in the
// method is returned as an error, so that it ends only this run.
func Run(ctx context.Context, m Method, setup Setup, readings site.Stream, steps []site.Odometry, emit func(site.Update)) (_ Result, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%s stopped on a fault of its own (%v); try another method", m.Name, fault)
		}
	}()
	var track []site.Update
	var d *Driver
	var passed doubts
	d, err = NewDriver(ctx, m, setup, func(u site.Update) {
		passed.follow(d.tracker, u.T)
		u.People = slices.Clone(u.People)
		if setup.Smooth {
			track = append(track, u)
		} else {
			emit(u)
		}
	})
	if err != nil {
		return Result{}, err
	}
	defer d.Close()
	d.SetOdometry(steps)
	err = readings(func(batch []site.Reading) error {
		for part := range slices.Chunk(batch, 1024) {
			if err := cmp.Or(ctx.Err(), d.Err()); err != nil {
				return err
			}
			d.Feed(part)
		}
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	d.Finish()
	if err := d.Close(); err != nil {
		return Result{}, err
	}
	if smoother, ok := d.tracker.(Smoother); ok && setup.Smooth {
		track = smoother.Smooth(track)
	} else {
		track = SmoothPaths(track, defaultSmoothing, 2)
	}
	for _, u := range track {
		d.keepOnFloor(u.People)
		emit(u)
	}
	result := Result{Tally: d.tally}
	if adviser, ok := d.tracker.(Adviser); ok {
		result.Notices = passed.before(adviser.Notices())
	}
	return result, nil
}
