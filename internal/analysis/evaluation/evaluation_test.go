package evaluation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/site"
	"shadowfix/trackers"
)

func walk() *Evaluation {
	return &Evaluation{
		Recording: "walk", Origin: site.Replay, Layout: site.Layout{Area: site.Rect{Max: site.Point{X: 10, Y: 10}}}, Span: site.Span{To: 20},
		Truth: site.NewTruth([]site.TruthRow{{Target: "ann"}, {T: 20, Target: "ann", Point: site.Point{X: 10}}}),
	}
}

// beside follows the walk once a second until a time, at a distance.
func beside(name string, until int, distance func(t int) float64) *Entry {
	entry := &Entry{Name: name}
	for t := range until + 1 {
		person := site.Estimate{Target: "1", Point: site.Point{X: float64(t) / 2, Y: distance(t)}, Sigma: 1}
		entry.Track = append(entry.Track, site.Update{T: float64(t), People: []site.Estimate{person}})
	}
	return entry
}

func steady(distance float64) func(int) float64 { return func(int) float64 { return distance } }

func TestWarningsSayWhatTheErrorsHide(t *testing.T) {
	e := walk()
	e.Add(beside("good", 20, steady(0.5)))
	e.Add(beside("quiet", 4, steady(0.1)))
	e.Add(beside("good", 20, steady(9)))
	want := "quiet has no updates for 15.0 s, which is 75% of the truth's span; its errors are of the rest, so compare by F1 or GOSPA.\n" +
		"good (2) does no better than always answering the centre of the floor."
	if got := strings.Join(e.Warnings, "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestATrackWithoutTruthIsKeptForReplay(t *testing.T) {
	e := walk()
	e.Truth = nil
	e.Add(beside("rti", 20, steady(1)))
	if _, ok := e.Entries[0].At(3); !ok || !errors.Is(e.Err(), score.ErrNoTruth) || len(e.Figures()) > 0 {
		t.Errorf("replayed %v, error %v, %d figures", ok, e.Err(), len(e.Figures()))
	}
}

func TestFilesHoldWhatTheyAreNamedFor(t *testing.T) {
	e := walk()
	e.Add(beside("=a", 1, steady(0.25)))
	want := map[string]string{
		"truth-ann.tum":   "0.000000 0.000000 0.000000 0 0 0 0 1\n20.000000 10.000000 0.000000 0 0 0 0 1\n",
		"path-=a-ann.tum": "0.000000 0.000000 0.250000 0 0 0 0 1\n1.000000 0.500000 0.250000 0 0 0 0 1\n",
		"tracks-=a.csv":   "t,target,x,y,sigma\n0,1,0,0.25,1\n",
		"scores.csv":      "\n'=a,0.25,,,0.25,",
		"scores.json":     `"count_exact": 1,`,
		"scores.tex":      `always the centre\strut} & 6.90 &`,
		"paths-=a.svg":    "=a</text>",
	}
	for _, f := range NewStudy(e).Files() {
		if part, ok := want[f.Name]; ok {
			var got strings.Builder
			if err := f.Write(&got); err != nil || !strings.Contains(got.String(), part) {
				t.Errorf("%s: %v\n%.600s", f.Name, err, got.String())
			}
			delete(want, f.Name)
		}
	}
	if len(want) > 0 {
		t.Errorf("missing: %v", want)
	}
}

func TestEachKeyHoldsItsOwnFigure(t *testing.T) {
	e := walk()
	e.Entries = []*Entry{{Name: "m", UpdateMS: 18, Lag: 23, Result: score.Result{
		Accuracy: score.Accuracy{Median: 1, Mean: 2, RMSE: 3, P90: 4, Max: 5}, Found: 6, CountExact: 7, CountWithinOne: 8,
		Misses: 9, FalseAlarms: 10, OSPA: 11, Switches: 12, SigmaHeld: 13, Updates: 14, Pairs: 15, Silent: 16, Answered: 17,
		F1: 25, GOSPA: 26, IDF1: 27,
		Centre: score.Accuracy{Median: 19, Mean: 20, RMSE: 21, P90: 22},
	}, Intervals: score.Intervals{Low: score.Accuracy{Median: 0.1, P90: 0.4}, High: score.Accuracy{Mean: 20, RMSE: 30}, Block: 24}}}
	var got strings.Builder
	if err := NewStudy(e).Table().WriteCSV(&got); err != nil {
		t.Fatal(err)
	}
	want := "method,median,median_low,median_high,mean,mean_low,mean_high,rmse,rmse_low,rmse_high,p90,p90_low,p90_high,max,found,count_exact,count_within_one," +
		"misses,false_alarms,ospa,id_switches,sigma_held,updates,pairs,silent,answered,update_ms,centre_median,centre_mean,centre_rmse,centre_p90,lag,bootstrap_block,recording,origin,settings,f1,gospa,idf1,project,seed\n" +
		"m,1,0.1,0,2,0,20,3,0,30,4,0.4,0,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,walk,Replay,,25,26,27,,0\n"
	if got.String() != want {
		t.Errorf("got\n%s", got.String())
	}
}

func TestReplay(t *testing.T) {
	e := walk()
	e.Add(beside("flat", 20, steady(1)))
	e.Add(beside("spiky", 10, func(t int) float64 { return 3 / (1 + math.Abs(float64(t-7))) }))
	spiky := e.Entries[1]
	peaks := e.Peaks(site.Span{From: 4, To: 8}, 3)
	if want := []Peak{{7, 3, spiky}, {4, 1, e.Entries[0]}}; !slices.Equal(peaks, want) || spiky.ErrorAt(7.5) != 3 {
		t.Errorf("the peaks are %v, and the error at the first %v", peaks, spiky.ErrorAt(7.5))
	}
	if _, ok := spiky.At(15); ok || site.Known(spiky.ErrorAt(15)) {
		t.Error("a stale person is shown in a silence")
	}
	if got := fmt.Sprint(spiky.Step(3.5, 1), spiky.Step(3, -1), spiky.Step(0, -1), spiky.Trail(nil, "1", 7, 2)); got != "4 2 0 [{3 1.5} {3.5 3}]" {
		t.Errorf("got %s", got)
	}
}

// clockFace has links whose depth tells the time of its last update.
type clockFace struct {
	links int
	t     float64
}

func (c *clockFace) Observe(site.Reading) {}

func (c *clockFace) Update(t float64) []site.Estimate {
	c.t = t
	return nil
}

func (c *clockFace) Shadows(dst []site.Shadow) []site.Shadow {
	for range c.links {
		dst = append(dst, site.Shadow{Depth: math.Mod(math.Round(c.t*10), 255) / 255})
	}
	return dst
}

func watch(t *testing.T, links, seconds int) *Shadows {
	m := trackers.Method{Params: []trackers.Param{trackers.Interval(0.1)}, New: func(context.Context, trackers.Setup) (trackers.Tracker, error) {
		return &clockFace{links: links}, nil
	}}
	var readings []site.Reading
	for i := range seconds * 40 {
		readings = append(readings, site.NewReading(float64(i)/40, "a", "b"))
	}
	s := new(Shadows)
	m, stream := s.Watch(m, 0.1, site.StreamOf(readings))
	if result, err := trackers.Run(t.Context(), m, trackers.Setup{Smooth: true}, stream, nil, func(site.Update) {}); err != nil || result.Readings != len(readings) {
		t.Fatal(result, err)
	}
	return s
}

func TestShadowsAreThoseOfTheMoment(t *testing.T) {
	s := watch(t, 2, 20)
	for tenth := 1; tenth < 199; tenth++ {
		if got := s.At(nil, float64(tenth)/10); len(got) != 2 || got[0].Depth != float64(tenth)/255 {
			t.Fatalf("at %d tenths: %v", tenth, got)
		}
	}
	if got := s.At(nil, 60); got != nil {
		t.Errorf("after the end: %v", got)
	}
}

func TestShadowsOfALongRunAreThinned(t *testing.T) {
	s := watch(t, 10_000, 400)
	if kept := len(s.moments) * 10_000; kept > shadowBytes || len(s.At(nil, 10)) == 0 || len(s.At(nil, 399)) == 0 {
		t.Errorf("%d bytes are kept, or a moment is lost", kept)
	}
}
