package site

import (
	"math"
	"strconv"
	"time"
)

// Clock says how a file spelled its times, so that output can do the same.
// Inside the program a time is always seconds; for a calendar clock, since 1970.
type Clock struct {
	// Calendar is true for ISO 8601 times and false for plain seconds.
	Calendar bool
	// Offset is the calendar's offset from UTC, in seconds.
	Offset int
}

// Append appends t to dst, to the microsecond.
func (c Clock) Append(dst []byte, t float64) []byte {
	if c.Calendar {
		return Time(t).In(time.FixedZone("", c.Offset)).AppendFormat(dst, "2006-01-02T15:04:05.999999Z07:00")
	}
	return strconv.AppendFloat(dst, math.Round(t*1e6)/1e6+0, 'f', -1, 64)
}

// Format returns t as Append spells it.
func (c Clock) Format(t float64) string { return string(c.Append(nil, t)) }

// Seconds returns t as seconds since 1970, the time of live readings.
func Seconds(t time.Time) float64 { return float64(t.UnixMicro()) / 1e6 }

// Time is the inverse of Seconds.
func Time(seconds float64) time.Time { return time.UnixMicro(int64(math.Round(seconds * 1e6))) }

// Span is a stretch of time.
type Span struct{ From, To float64 }

// NoSpan returns the span that holds no time, to start Including from.
func NoSpan() Span { return Span{math.Inf(1), math.Inf(-1)} }

// Including returns s widened to hold t.
func (s Span) Including(t float64) Span { return Span{min(s.From, t), max(s.To, t)} }

// Duration returns the length of s in seconds.
func (s Span) Duration() float64 { return s.To - s.From }

// Contains reports whether t lies in s or at either end.
func (s Span) Contains(t float64) bool { return t >= s.From && t <= s.To }
