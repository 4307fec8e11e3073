package linkhealth

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"shadowfix/site"
)

func epc(i int) string { return fmt.Sprintf("E2%022X", i+10) }

// hear gives a link four reads a second.
func hear(readings []site.Reading, tx, rx string, from, to, phase float64) []site.Reading {
	for t := from; t < to; t += 0.25 {
		r := site.NewReading(t, tx, rx)
		r.RSSI, r.Phase = -50+math.Mod(4*t, 2), phase
		readings = append(readings, r)
	}
	return readings
}

func censusOf(readings []site.Reading) *Monitor {
	slices.SortStableFunc(readings, func(a, b site.Reading) int { return int(1000 * (a.T - b.T)) })
	c := &Monitor{}
	c.Watch(site.Link{Tx: epc(0), Rx: "2"})
	c.Readings(readings)
	return c
}

func TestLinks(t *testing.T) {
	c := censusOf(hear(hear(hear(nil, epc(0), "2", -700, 20, 1.5), epc(0), "10", 0, 10, 1), epc(1), "2", -700, -690, 1))
	links := c.Links()
	if len(links) != 2 || links[0].Reads != 2880 || math.Abs(links[0].Rate-4) > 0.25 || links[0].RSSI != -49.5 || links[0].Phase != 1.5 || links[0].Silent() {
		t.Fatalf("%+v", links)
	}
	if gone := links[1]; gone.Rx != "10" || !gone.Silent() || gone.Rate != 0 || site.Known(gone.RSSI) {
		t.Errorf("%+v", gone)
	}
	if trace := c.Trace(nil); len(trace) < 55 || len(trace) > 61 || trace[0].T < -TraceSeconds || trace[len(trace)-1].T > 0 {
		t.Errorf("a trace of %d reads", len(trace))
	}
}

func TestPassingTagsTakeBoundedMemory(t *testing.T) {
	c := &Monitor{}
	for i := range maxLinks + 10 {
		c.Readings([]site.Reading{site.NewReading(0, strconv.Itoa(i), "1")})
	}
	if n := len(c.Links()); n != maxLinks {
		t.Errorf("%d links", n)
	}
}

func TestVerdicts(t *testing.T) {
	layout := site.Layout{Nodes: []site.Node{{ID: "1", Kind: site.Antenna}, {ID: "2", Kind: site.Antenna}, {ID: "3", Kind: site.Antenna}}}
	readings := hear(nil, epc(99), "4", 0, 20, site.Unknown)
	for i := range 25 {
		layout.Nodes = append(layout.Nodes, site.Node{ID: fmt.Sprintf("e2%022x", i+10), Kind: site.Tag})
		if i < 24 {
			readings = hear(readings, epc(i), "1", 0, 20, site.Unknown)
		}
		if i < 12 {
			readings = hear(readings, epc(i), "2", 0, 20, site.Unknown)
		}
	}
	links := censusOf(readings).Links()
	want := []Verdict{
		{true, "24 of 25 tags heard by antenna 1."},
		{false, "12 of 25 tags heard by antenna 2. Aim it at the tags, or raise the power."},
		{false, "0 of 25 tags heard by antenna 3. Check its cable."},
		{false, "No antenna hears e20000000000000000000022."},
		{false, "1 antenna heard but not in the site, and so ignored."},
		{false, "1 tag heard but not in the site, and so ignored."},
		{true, "A typical link is read 4.2 times a second."},
		{false, "The reads carry no phase. Track by RSSI, with shadow or rti."},
	}
	if got := Verdicts(links, layout); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
	if s := UnknownNodes(links, layout); len(s) != 2 || s[0].ID != "4" || s[0].Kind != site.Antenna || s[1].Kind != site.Tag || s[1].Placed() {
		t.Errorf("unknown %+v", s)
	}
}

func TestRadiosAreNoTags(t *testing.T) {
	links := censusOf(hear(nil, "aa:bb:cc:dd:ee:ff", "hall", 0, 5, site.Unknown)).Links()
	if s := UnknownNodes(links, site.Layout{}); len(s) != 2 || s[0].Kind != site.Radio || s[1].Kind != site.Radio {
		t.Errorf("%+v", s)
	}
	layout := site.Layout{Nodes: []site.Node{{ID: "hall", Kind: site.Radio}, {ID: "attic", Kind: site.Radio}}}
	if v := Verdicts(links, layout); len(v) != 4 || v[0].Text != "1 of 2 radios heard." || v[1].Text != "Nothing is heard of attic." {
		t.Errorf("%+v", v)
	}
}
