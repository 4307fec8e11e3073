package llrp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

const (
	// ourSpec spells "Sfix". It tells our reads from those of a ROSpec left by others.
	ourSpec wire.SpecID = 0x53666978
	// usualPower, in hundredths of a dBm, is the 1 W that the FCC allows at the
	// antenna. Readers offer more only to make up for long cables.
	usualPower = 3000
	// firstAutoMode is where Impinj's modes that switch between others begin.
	// Each switch moves the phase, and their listed rates mean nothing.
	firstAutoMode = 1000
)

// plan fits the options to what a reader can do.
func (o options) plan(c wire.Capabilities) (spec wire.ROSpec, err error) {
	spec = wire.ROSpec{ID: ourSpec, Antennas: o.antennas, HopTable: c.HopTable, Channel: o.channel, Session: o.session, Search: o.search}
	switch {
	case o.antennas == nil:
		spec.Antennas = []int{0}
	case slices.Max(o.antennas) > c.Antennas:
		return spec, fmt.Errorf("the reader has %d antenna ports, so there is no antenna %d", c.Antennas, slices.Max(o.antennas))
	}
	switch {
	case o.channel > 1 && c.Hopping:
		return spec, fmt.Errorf("the reader hops between channels, as its region demands, and cannot stay on channel %d", o.channel)
	case o.channel > max(len(c.KHz), 1):
		return spec, fmt.Errorf("the reader has %d channels, so there is no channel %d", len(c.KHz), o.channel)
	}
	// Left out, it would be whatever floor another program has stored.
	if len(c.Sensitivities) > 0 {
		spec.Sensitivity = slices.MinFunc(c.Sensitivities, func(a, b wire.Sensitivity) int { return cmp.Compare(a.DB, b.DB) }).Index
	}
	if spec.Power, err = choosePower(c.Powers, o.power); err != nil {
		return spec, err
	}
	spec.Mode, spec.HasMode, err = chooseMode(c, o.mode)
	return spec, err
}

// choosePower returns the index of the highest step that is not above dBm.
func choosePower(steps []wire.Power, dBm float64) (int, error) {
	if len(steps) == 0 {
		if site.Known(dBm) {
			return 0, fmt.Errorf("the reader lists no transmit powers, so %g dBm cannot be set", dBm)
		}
		return 0, nil
	}
	steps = slices.SortedFunc(slices.Values(steps), func(a, b wire.Power) int { return cmp.Compare(a.CentiDBm, b.CentiDBm) })
	lowest, highest := float64(steps[0].CentiDBm), float64(steps[len(steps)-1].CentiDBm)
	limit := math.Round(100 * dBm)
	if !site.Known(dBm) {
		limit = max(usualPower, lowest)
	} else if limit < lowest || limit > highest {
		return 0, fmt.Errorf("the reader transmits at %g to %g dBm, not at %g", lowest/100, highest/100, dBm)
	}
	steps = slices.DeleteFunc(steps, func(p wire.Power) bool { return float64(p.CentiDBm) > limit })
	return steps[len(steps)-1].Index, nil
}

// chooseMode returns the mode wanted or, for -1, the one that carries most bits a second from the tag.
func chooseMode(c wire.Capabilities, wanted int) (id uint32, chosen bool, err error) {
	if wanted >= 0 {
		var ids []string
		for _, m := range c.Modes {
			if m.ID == uint32(wanted) {
				return m.ID, true, nil
			}
			ids = append(ids, fmt.Sprint(m.ID))
		}
		return 0, false, fmt.Errorf("the reader has no mode %d; it has %s", wanted, cmp.Or(strings.Join(ids, ", "), "none"))
	}
	fixed := slices.DeleteFunc(slices.Clone(c.Modes), func(m wire.Mode) bool { return m.ID >= firstAutoMode })
	if len(fixed) == 0 {
		return 0, false, nil
	}
	bits := func(m wire.Mode) uint32 {
		if c.Maker == wire.Impinj {
			return m.Rate >> m.Miller
		}
		return m.Rate
	}
	return slices.MaxFunc(fixed, func(a, b wire.Mode) int {
		return cmp.Or(cmp.Compare(bits(a), bits(b)), cmp.Compare(b.Tari, a.Tari))
	}).ID, true, nil
}
