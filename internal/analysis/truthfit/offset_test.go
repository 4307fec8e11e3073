package truthfit

import (
	"errors"
	"math"
	"testing"

	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestFindOffset(t *testing.T) {
	scene, err := sim.Load("gallery")
	if err != nil {
		t.Fatal(err)
	}
	hopping := scene.WithWanderers(2)
	hopping.RFID.FrequenciesMHz, hopping.RFID.PiFlips = []float64{902.75, 910.25, 918.75, 927.25}, 0.3
	radios := site.Layout{}
	for i := range 12 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 6)
		radios.Nodes = append(radios.Nodes, site.Node{ID: string(rune('a' + i)), Kind: site.Radio, X: 3 * cos, Y: 3 * sin, Z: 1})
	}
	for name, scene := range map[string]sim.Scene{"gallery": scene, "hopping": hopping, "radios": sim.SceneOf(radios)} {
		for seed, planted := range []float64{-41.3, 0.137, 7} {
			take := scene.Take(40, uint64(seed+1))
			search := Search{Readings: take.Readings(), Span: site.Span{To: 40}, Layout: scene.Layout(), Reach: 60}
			got, err := FindOffset(t.Context(), Offset{Seconds: -planted}.Apply(take.Truth()), search)
			t.Logf("%s: out by %.0f ms, sigma %.0f ms", name, 1000*(got.Seconds-planted), 1000*got.Sigma)
			if err != nil || math.Abs(got.Seconds-planted) > 0.05 {
				t.Errorf("%s: got %v, %v; want %g", name, got, err, planted)
			}
		}
		for other, readings := range map[string]site.Stream{"an empty room": scene.WithPeople().Take(40, 1).Readings(), "another walk": scene.WithWanderers(1).Take(40, 9).Readings()} {
			search := Search{Readings: readings, Span: site.Span{To: 40}, Layout: scene.Layout(), Reach: 60}
			if got, err := FindOffset(t.Context(), scene.Take(40, 1).Truth(), search); !errors.Is(err, ErrNoOffset) {
				t.Errorf("%s with %s gave %v, %v", name, other, got, err)
			}
		}
	}
}
