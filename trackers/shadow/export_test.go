package shadow

import (
	"math"

	"shadowfix/trackers"
)

// Knob is a setting that tuning turns.
type Knob struct {
	Name string
	// Step is one turn: a factor if it is Scaled, and else an addend.
	Step   float64
	Scaled bool
	of     func(*settings) *float64
}

// Knobs are the settings that decide most.
var Knobs = []Knob{
	{"radio scatter", 0.3, false, func(s *settings) *float64 { return &s.radio[scatter] }},
	{"rfid scatter", 0.3, false, func(s *settings) *float64 { return &s.rfid[scatter] }},
	{"radio scatterFall", 0.25, false, func(s *settings) *float64 { return &s.scatterFall[0] }},
	{"tails", 1.5, true, func(s *settings) *float64 { return &s.tails }},
	{"doubtShare", 2, true, func(s *settings) *float64 { return &s.doubtShare }},
	{"temper", 1.25, true, func(s *settings) *float64 { return &s.temper }},
	{"stillTemper", 1.6, true, func(s *settings) *float64 { return &s.stillTemper }},
	{"turns", 1.6, true, func(s *settings) *float64 { return &s.turns }},
	{"hops", 2.5, true, func(s *settings) *float64 { return &s.hops }},
	{"atDoor", 1.5, false, func(s *settings) *float64 { return &s.atDoor }},
	{"clear rougher", 0.09, false, func(s *settings) *float64 { return &s.rougher[1] }},
	{"staleAfter", 1.6, true, func(s *settings) *float64 { return &s.staleAfter }},
}

// Turned returns the method with each knob given so many turns, and the knobs' values.
func Turned(turns []float64) (trackers.Method, []float64) {
	s, m := defaults, Method
	var values []float64
	for i, knob := range Knobs {
		if value := knob.of(&s); knob.Scaled {
			*value *= math.Pow(knob.Step, turns[i])
		} else {
			*value += knob.Step * turns[i]
		}
		values = append(values, *knob.of(&s))
	}
	m.New = s.newTracker
	return m, values
}
