package evaluation

import (
	"strings"
	"testing"

	"shadowfix/internal/render/chart"
	"shadowfix/site"
)

func TestGuessingIsWarnedOf(t *testing.T) {
	e, guesses := walk(), beside("guesses", 20, steady(0.1))
	for i := range guesses.Track {
		for k := range 9 {
			guesses.Track[i].People = append(guesses.Track[i].People, site.Estimate{Target: string(rune('a' + k)), Point: site.Point{X: float64(k), Y: 5}})
		}
	}
	e.Add(guesses)
	if r := guesses.Result; Omissions("", r)[2] == "" || r.F1 != 2.0/11 || len(e.Warnings) != 1 || !strings.Contains(e.Warnings[0], "reports 10.0 people an update where there are 1.0") {
		t.Errorf("F1 is %v, with warnings %q", r.F1, e.Warnings)
	}
}

func TestEachUpdateHasItsErrors(t *testing.T) {
	e, entry := walk(), beside("m", 19, steady(0.5))
	entry.Track[1].People = nil
	entry.Track[2].People = append(entry.Track[2].People, site.Estimate{Target: "2", Point: site.Point{X: 9, Y: 9}, Sigma: 2})
	entry.Track = append(entry.Track[:3], entry.Track[5:]...)
	e.Add(entry)
	var got strings.Builder
	want := `project,recording,seed,method,t,outcome,target,x,y,estimate,estimate_x,estimate_y,sigma,error
,walk,0,m,0,pair,ann,0,0,1,0,0.5,1,0.5
,walk,0,m,1,miss,ann,0.5,0,,,,,
,walk,0,m,2,pair,ann,1,0,1,1,0.5,1,0.5
,walk,0,m,2,false_alarm,,,,2,9,9,2,
,walk,0,m,3,silent,ann,1.5,0,,,,,
,walk,0,m,4,silent,ann,2,0,,,,,
,walk,0,m,5,pair,ann,2.5,0,1,2.5,0.5,1,0.5
`
	if err := NewStudy(e).ErrorTable().WriteCSV(&got); err != nil || !strings.HasPrefix(got.String(), want) {
		t.Errorf("%v\n%s", err, got.String())
	}
}

func TestAMethodThatARunLacksIsNotPooled(t *testing.T) {
	first, second := walk(), walk()
	second.Recording = "other"
	first.Add(beside("both", 20, steady(0.5)))
	first.Add(beside("lucky", 20, steady(0.1)))
	second.Add(beside("both", 20, steady(1.5)))
	s := NewStudy(first, second)
	if len(s.Methods) != 1 || s.Methods[0].Result.Mean != 1 || len(s.Table().Rows) != 4 || !strings.Contains(strings.Join(s.Warnings, ""), "lucky is not pooled") {
		t.Errorf("%d methods, with warnings %q", len(s.Methods), s.Warnings)
	}
}

func TestALookReachesTheFirstFigure(t *testing.T) {
	e := walk()
	e.Add(beside("m", 20, steady(0.5)))
	s := NewStudy(e)
	s.Look.Axes = map[string]chart.Axes{"": {X: chart.Axis{Label: "Distance", Max: 70}}}
	for i, f := range s.Figures()[:2] {
		var svg strings.Builder
		err := f.Write(&svg, "svg")
		if chosen := strings.Contains(svg.String(), ">Distance<") && strings.Contains(svg.String(), ">70<"); err != nil || chosen != (i == 0) || !strings.Contains(svg.String(), `width="226.77pt"`) {
			t.Errorf("%s: %v\n%.400s", f.Name, err, svg.String())
		}
	}
}
