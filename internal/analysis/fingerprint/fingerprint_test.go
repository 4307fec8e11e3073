package fingerprint

import (
	"math"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/trackers"
)

func TestTrimmedMean(t *testing.T) {
	w := Window{Trim: Trim{Seconds: 5, Alpha: 0.2}}
	for i, v := range []float64{99, -50, -90, -52, -20, -54} {
		w.Add(float64(i), v)
	}
	if w.Mean() != -52 || w.Middle() != 3 {
		t.Errorf("the mean is %g, at %g s", w.Mean(), w.Middle())
	}
}

func TestLocate(t *testing.T) {
	table := Table{Points: []site.Point{{X: 50}, {X: 0}, {X: 4}}, Means: [][]float64{{-90, -1}, {-51, -2}, {-47, -3}}}
	if at, _ := table.Locate([]float64{-50, site.Unknown}, 2, nil); math.Abs(at.X-1) > 1e-4 {
		t.Errorf("weights of 1 and 1/3 give %v", at)
	}
}

func gatherLinks(t *testing.T, setup trackers.Setup) (Set, error) {
	links, err := NewLinks(t.Context(), setup, Trim{0.7, 0.2})
	if err != nil {
		return Set{}, err
	}
	return links.Gather(t.Context(), setup)
}

func TestSpotsAreFoundInAnyTruth(t *testing.T) {
	gaps, dense := trackertest.Load(t, "office-ble", "training"), trackertest.Load(t, "synthetic/office", "training")
	if set, err := Carried(t.Context(), gaps.TrainedOn(gaps).Setup); err != nil || len(set.Places) != 81 || len(set.Streams) != 12 {
		t.Errorf("spots joined by silence: %d places, %d streams, error %v", len(set.Places), len(set.Streams), err)
	}
	if set, err := gatherLinks(t, dense.TrainedOn(dense).Setup); err != nil || len(set.Places) != 35 || len(set.Streams) != 25 {
		t.Errorf("dense rows: %d places, %d streams, error %v", len(set.Places), len(set.Streams), err)
	}
	each := dense
	for spot := range 35 {
		from := 20 * float64(spot)
		at, _ := dense.Truth.At(nil, from+10)
		one := dense.Changed(func(r *site.Reading) bool { r.T -= from; return r.T >= 0 && r.T < 20 })
		one.Truth = site.NewTruth([]site.TruthRow{{Target: "1", Point: at[0].Point}, {T: 20, Target: "1", Point: at[0].Point}})
		each = each.TrainedOn(one)
	}
	if set, err := gatherLinks(t, each.Setup); err != nil || len(set.Places) != 35 {
		t.Errorf("one recording a spot: %d places, error %v", len(set.Places), err)
	}
}

func TestBadTrainingSaysWhatToRecord(t *testing.T) {
	for _, scene := range []string{"office", "beacon"} {
		good := trackertest.Spots(t, trackertest.Scene(t, scene), 3, 5, 1)
		moved := func(nodes int) trackertest.Run {
			run := good
			run.Layout = good.Layout.Clone()
			for i := range nodes {
				run.Layout.Nodes[i].X += 2
			}
			return run
		}
		untrue := good
		untrue.Truth = nil
		for want, training := range map[string]trackertest.Run{
			"too little training: it covers 2 of the 3": good.Changed(func(r *site.Reading) bool { return r.T < 4 || r.T > 6 && r.T < 9 }),
			"on one clock":                 good.Changed(func(r *site.Reading) bool { r.T += 1e4; return true }),
			"recorded with another layout": moved(7),
			"no training with truth":       untrue,
			"Moved since training":         moved(1),
			"could have measured them: 1.": good.Changed(func(r *site.Reading) bool {
				if r.T == good.Readings[0].T && r.Link() == good.Readings[0].Link() {
					r.RSSI = 42
				}
				return true
			}),
		} {
			set, err := Carried(t.Context(), good.TrainedOn(training).Setup)
			if scene == "office" {
				set, err = gatherLinks(t, good.TrainedOn(training).Setup)
			}
			if err == nil && len(set.Notices) == 1 && strings.Contains(set.Notices[0].Text, want) || err != nil && strings.Contains(err.Error(), want) {
				continue
			}
			t.Errorf("%s: want %q, got error %v and notices %v", scene, want, err, set.Notices)
		}
	}
}

func TestWhichDeviceWasCarried(t *testing.T) {
	run := trackertest.Spots(t, trackertest.Scene(t, "beacon"), 3, 5, 1)
	rows := slices.Clone(run.Truth.Rows())
	for i := range rows {
		rows[i].Target = "1"
	}
	run.Truth = site.NewTruth(rows)
	if _, err := Carried(t.Context(), run.TrainedOn(run).Setup); err != nil {
		t.Errorf("a lone device: %v", err)
	}
	run.Readings = append(run.Readings, run.Changed(func(r *site.Reading) bool { r.Tx = "phone"; return true }).Readings...)
	if _, err := Carried(t.Context(), run.TrainedOn(run).Setup); err == nil || !strings.Contains(err.Error(), "several devices (beacon, phone)") {
		t.Errorf("two devices: %v", err)
	}
	run.Device = "phone"
	if _, err := Carried(t.Context(), run.TrainedOn(run).Setup); err != nil {
		t.Errorf("the device asked for: %v", err)
	}
}

func TestDamagedModelIsTrainedAgain(t *testing.T) {
	models, trained := trackertest.Models{"key": []byte("damaged")}, 0
	for range 2 {
		table, err := Cached(models, "key", func() (*Table, error) { trained++; return &Table{Means: [][]float64{{7}}}, nil })
		if err != nil || table.Means[0][0] != 7 || trained != 1 {
			t.Fatalf("trained %d times, got %v and %v", trained, table, err)
		}
	}
}

func TestProposedSpotsAvoidWalls(t *testing.T) {
	wall := site.Segment{A: site.Point{X: 4.5}, B: site.Point{X: 4.5, Y: 6}}
	layout := site.Layout{Area: site.Rect{Max: site.Point{X: 9, Y: 6}}, Walls: []site.Segment{wall}}
	spots, crossings := Propose(layout, 1), 0
	for i, p := range spots {
		if wall.Dist(p) < clearance || !layout.Area.Contains(p) {
			t.Errorf("spot %v is on the wall or outside", p)
		}
		if i > 0 && layout.Blocked(spots[i-1], p) {
			crossings++
		}
	}
	if len(spots) < 48 || crossings != 1 {
		t.Errorf("%d spots, on a route that changes room %d times", len(spots), crossings)
	}
}

func TestReviewFindsTheHole(t *testing.T) {
	full := trackertest.Spots(t, trackertest.Scene(t, "beacon"), 2, 10, 1)
	hole := site.Point{X: 12, Y: 5}
	holed := full.Changed(func(r *site.Reading) bool {
		at, _ := full.Truth.At(nil, r.T)
		return len(at) == 1 && at[0].Dist(hole) > 3.5
	})
	set, err := Carried(t.Context(), holed.TrainedOn(holed).Setup)
	if err != nil {
		t.Fatal(err)
	}
	review, err := NewReview(t.Context(), set, full.Layout, nil)
	if err != nil {
		t.Fatal(err)
	}
	if review.Next.Dist(hole) > 2.5 || !(review.Median > 0.3 && review.Median < 2.5) {
		t.Errorf("the next spot is %v, and the error to expect %.2f m", review.Next, review.Median)
	}
	mean, spread, err := review.Maps(0)
	if err != nil {
		t.Fatal(err)
	}
	near, far := mean.Cell(review.Streams[0].A), mean.Cell(hole)
	if mean.Values[near] < mean.Values[far]+5 || spread.Values[far] <= spread.Values[mean.Cell(site.Point{X: 3, Y: 5})] {
		t.Error("the map is not loudest at its access point, or not least sure in the hole")
	}
}

func TestNoisierSpotsTakeLonger(t *testing.T) {
	enoughAfter := func(noise float64, device string) float64 {
		stay := Stay{Device: device}
		for i := range 200 {
			r := site.NewReading(float64(i)/2, "beacon", "receiver")
			r.RSSI = -60 + noise*float64(i%2*2-1)
			if stay.Add([]site.Reading{r}); stay.Progress() >= 1 {
				return r.T
			}
		}
		return math.Inf(1)
	}
	// At 4 dB, a mean is known to 0.7 dB after (4 / 0.7)² = 33 reads.
	got := []float64{enoughAfter(1, ""), enoughAfter(4, "beacon"), enoughAfter(20, ""), enoughAfter(1, "phone")}
	if !slices.Equal(got, []float64{10, 16.5, 60, math.Inf(1)}) {
		t.Errorf("enough after %v s", got)
	}
}
