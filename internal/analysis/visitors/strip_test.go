package visitors

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"shadowfix/site"
)

func gather(seconds *[]Second) func(Second) {
	return func(s Second) { *seconds = append(*seconds, Second{s.T, append([]Person{}, s.People...)}) }
}

func TestSamplerHoldsAnUpdateUntilTheNext(t *testing.T) {
	var seconds []Second
	s := NewSampler(2.5, gather(&seconds))
	for _, at := range []float64{0, 2.5, 5, math.NaN(), 20, 22.5} {
		s.Add(site.Update{T: at, People: []site.Estimate{{Target: "a", Point: site.Point{X: at}}}})
	}
	var got [][2]float64
	for _, second := range seconds {
		got = append(got, [2]float64{float64(second.T), second.People[0].X})
	}
	if want := [][2]float64{{0, 0}, {1, 0}, {2, 0}, {3, 2.5}, {4, 2.5}, {20, 20}, {21, 20}, {22, 20}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// Clocks jump, names repeat and values are wild; what is sampled must still
// come back from storage unchanged, and count to finite figures.
func TestAnyTrackIsStoredExactlyAndCounted(t *testing.T) {
	room := NewRoom(hall(box("A", 0, 0, 4, 4), box("B", 4, 0, 8, 4)))
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		value := func() float64 {
			if random.IntN(50) == 0 {
				return []float64{math.NaN(), math.Inf(1), -1e300, 5e6, -3}[random.IntN(5)]
			}
			return 8 * random.Float64()
		}
		var sampled, stored []Second
		sampler, now := NewSampler(0.5, gather(&sampled)), -20.0
		for range 1000 {
			if now += 0.5; random.IntN(200) == 0 {
				now += 60 * random.NormFloat64()
			}
			u := site.Update{T: now}
			for range random.IntN(4) {
				u.People = append(u.People, site.Estimate{Target: string(rune('a' + random.IntN(5))), Point: site.Point{X: value(), Y: value()}, Sigma: value()})
			}
			sampler.Add(u)
		}
		strips, counter := []*Strip{{}}, room.NewCounter(Period{0, 400}, 60)
		for _, s := range sampled {
			for counter.Add(s); !strips[len(strips)-1].Append(s); {
				strips = append(strips, &Strip{})
			}
		}
		var decoder Decoder
		for _, s := range strips {
			if err := decoder.Decode(s.Start, s.Data, gather(&stored)); err != nil {
				t.Fatal(err)
			}
		}
		if !reflect.DeepEqual(sampled, stored) {
			t.Fatalf("seed %d: the seconds changed in storage", seed)
		}
		tally := counter.Tally()
		if again, err := room.Unpack(tally.Pack()); err != nil || !reflect.DeepEqual(again, tally) {
			t.Fatalf("seed %d: the tally changed in storage: %v", seed, err)
		}
		if slices.ContainsFunc(tally.Counts, func(c Count) bool { return c.Known > 60 }) || slices.ContainsFunc(tally.Visits, func(v Visit) bool { return v.Seconds() < shortestVisit }) {
			t.Fatalf("seed %d: %v", seed, tally.Counts)
		}
	}
}

func FuzzUnpack(f *testing.F) {
	room := NewRoom(site.Layout{Zones: []site.Zone{box("A", 0, 0, 4, 4)}})
	var strip Strip
	strip.Append(Second{0, []Person{{7, site.Point{X: 1, Y: -2}, 0.3}}})
	f.Add(strip.Data)
	f.Add(room.NewCounter(Period{0, 60}, 60).Tally().Pack())
	f.Fuzz(func(t *testing.T, data []byte) {
		counter := room.NewCounter(Period{0, 100}, 100)
		_ = new(Decoder).Decode(0, data, counter.Add)
		if known := counter.Tally().Counts[0].Known; known > stripSeconds {
			t.Errorf("a strip gave %d seconds", known)
		}
		if tally, err := room.Unpack(data); err == nil {
			reporter := room.NewReporter(site.Live, nil, secondsPerDay)
			reporter.Add(tally)
			reporter.Report()
		}
	})
}

func FuzzParseDate(f *testing.F) {
	f.Add("2026-03-04")
	f.Fuzz(func(t *testing.T, text string) {
		if date, err := ParseDate(text, 20_000); err == nil {
			if again, _ := ParseDate(date.String(), 0); again != date {
				t.Errorf("%q is %v, and then %v", text, date, again)
			}
		}
	})
}
