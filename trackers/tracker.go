// Package trackers turns readings into people. It holds the Tracker interface,
// the declaration of a method, and the Driver that paces any tracker; each
// method has a package below this one.
//
// A tracker never reads the clock and never sees the truth of the run that it
// tracks. The same input and seed give the same output on any number of cores.
package trackers

import (
	"shadowfix/site"
)

// Tracker follows people through one run. One goroutine uses it, through a Driver.
type Tracker interface {
	// Observe takes the next reading. Times never run backwards and values are
	// possible, but either end may be no node of the site, or one without a position.
	Observe(r site.Reading)
	// Update returns where people are at t, from the readings so far. Updates
	// come one interval apart, with or without new readings, except that a
	// long silence is skipped. The result is valid until the next call.
	Update(t float64) []site.Estimate
}

// Imager is a tracker that has a picture of the floor to show.
type Imager interface {
	// Image returns the picture as of the last update, valid until the next.
	Image() site.Field
}

// Shadower is a tracker that can say which links are shadowed.
type Shadower interface {
	// Shadows appends every link in use, as of the last update.
	Shadows(dst []site.Shadow) []site.Shadow
}

// Smoother is a tracker that does better with hindsight.
type Smoother interface {
	// Smooth is given the result of every call of Update, in order, and returns
	// the same times with better people. It may edit them in place. It is called
	// only if Setup.Smooth was set.
	Smooth(track []site.Update) []site.Update
}

// Adviser is a tracker that notices what needs attention, such as a knocked tag.
type Adviser interface {
	// Notices returns what holds as of the last update. The caller may keep it.
	Notices() []site.Notice
}

// Odometer is a tracker that can use the steps of a carried device.
type Odometer interface {
	// Move takes the next step, in time order with the readings.
	Move(step site.Odometry)
}

// Learner is a tracker that learns the room as it runs.
type Learner interface {
	// Learned returns what it knows of the room as of the last update, to be given
	// to a later tracker as Setup.Learned, or nil if it has nothing worth keeping.
	Learned() []byte
}

// Closer is a tracker that can fail part way and must be ended, as one that runs another program.
type Closer interface {
	// Err returns why it has stopped tracking, or nil. The update at which it did is dropped.
	Err() error
	// Close ends it and returns Err, which may only now be set. It may be called again.
	Close() error
}

// Shedder is a tracker that can give up some accuracy to keep up with live readings.
type Shedder interface {
	// SetEffort sets the share, above 0 and up to 1, of its usual work to do from now on.
	SetEffort(share float64)
}
