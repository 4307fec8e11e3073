package csi

import (
	"bytes"
	"math"

	"shadowfix/site"
)

// In seconds.
const (
	// turn is when the radio's 32 bits of microseconds run over.
	turn = (1 << 32) / 1e6
	// longestSilence is the most that is believed to have passed between two
	// lines when the radio's clock is all that shows it has run over.
	longestSilence = 60
	// disorder is how far a line may be behind the one before, and how far the
	// radio's clock and the board's may differ, before one has begun anew.
	disorder = 2
)

// clock makes one steady time of a board's clocks. The radio's is fine and runs
// over every 72 minutes. The board's, where a line has it, does not run over but
// may be printed to as little as a second. Both begin anew when the board
// restarts, and the time then goes on from where it was.
type clock struct {
	// now is the state after the last line, and before that before the last
	// restart, to which a garbled line only seemed to put an end.
	now, before epoch
	started     bool
	restarts    int
	// doubted says that the last line began a new epoch.
	doubted bool
}

type epoch struct {
	// radio and board are the clocks at the last line, t is its time, and
	// shift is what t is ahead of the board's clock by.
	radio, board, t, shift float64
}

// advance returns the time of a line. Board is unknown if the line has no such
// clock, and step is the worth of its last digit. Times start at the board's
// clock if it leads, and follow it while it is fine; else at the radio's.
func (c *clock) advance(micros, board, step float64, leads bool) float64 {
	next := epoch{radio: math.Mod(micros/1e6+turn, turn), board: board}
	if !c.started {
		if c.started, next.t = true, next.radio; leads {
			next.t = board
		}
		next.shift, c.now = next.t-board, next
		return next.t
	}
	passed, ok := c.now.until(next, step)
	if earlier, fits := c.before.until(next, step); c.doubted && fits && earlier < disorder {
		c.now, passed, ok = c.before, earlier, true
		c.restarts--
	}
	next.t, next.shift = c.now.t+passed, c.now.shift
	switch c.doubted = false; {
	case ok && leads && step <= 1e-6:
		next.t = board + next.shift
	case ok:
	case board > c.now.board:
		// The board's clock was set, or the radio's stood still.
		next.t = board + next.shift
	default:
		c.before, c.doubted = c.now, true
		c.restarts++
		// It has been running for this long, unless the line is garbled.
		if next.t = c.now.t + next.radio; next.radio > longestSilence {
			next.t = c.now.t
		}
		next.shift = next.t - board
	}
	c.now = next
	return math.Round(next.t*1e6) / 1e6
}

// until returns the seconds from e's line to the next, and false if the clocks did not run on in between.
func (e epoch) until(next epoch, step float64) (float64, bool) {
	passed := next.radio - e.radio
	if site.Known(next.board - e.board) {
		passed += turn * math.Round((next.board-e.board-passed)/turn)
		if step > turn/2 { // Whole turns do not show.
			passed = math.Mod(next.radio-e.radio+turn+disorder, turn) - disorder
		}
		return passed, passed > -disorder && math.Abs(next.board-e.board-passed) <= step+disorder
	}
	if passed < longestSilence-turn {
		passed += turn
	}
	return passed, passed > -disorder
}

// lastDigit returns the step of a clock that is printed as text: to the
// microsecond by some firmware, and to six digits in all by the rest.
func lastDigit(text []byte, seconds float64) float64 {
	if point := bytes.IndexAny(text, ".,"); point >= 0 && len(text)-point > 6 && !bytes.ContainsAny(text, "eE") {
		return 1e-6
	}
	return max(math.Pow(10, math.Floor(math.Log10(max(seconds, 1)))-5), 1e-5)
}
