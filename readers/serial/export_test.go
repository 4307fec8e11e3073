package serial

import "shadowfix/readers"

// SetClock gives a source the time at which each line arrives.
func SetClock(s readers.Source, now func() float64) { s.(*source).now = now }
