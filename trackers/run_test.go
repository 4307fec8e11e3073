package trackers

import (
	"context"
	"strings"
	"testing"

	"shadowfix/site"
)

type broken struct{}

func (broken) Observe(site.Reading)           {}
func (broken) Update(float64) []site.Estimate { panic("out of range") }

func TestAMethodsPanicIsAnErrorOfItsRun(t *testing.T) {
	readings := site.StreamOf([]site.Reading{site.NewReading(0.5, "a", "b"), site.NewReading(1.5, "a", "b")})
	for when, build := range map[string]func(context.Context, Setup) (Tracker, error){
		"tracking": func(context.Context, Setup) (Tracker, error) { return broken{}, nil },
		"training": func(context.Context, Setup) (Tracker, error) { panic("out of range") },
	} {
		_, err := Run(t.Context(), Method{Name: "mine", New: build}, Setup{Params: Values{"interval": 1}}, readings, nil, func(site.Update) {})
		if err == nil || !strings.Contains(err.Error(), "mine") || !strings.Contains(err.Error(), "out of range") {
			t.Errorf("while %s: %v", when, err)
		}
	}
}
