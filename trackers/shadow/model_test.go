package shadow

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestFresnelIntegralAgainstTables(t *testing.T) {
	// C(v) and S(v) to seven places.
	integral := fresnelIntegral(200)
	for v, want := range map[float64]complex128{1: complex(0.7798934, -0.4382591), 2: complex(0.4882534, -0.3434157)} {
		if got := integral[int(math.Round(v/fresnelStep))]; cmplx.Abs(got-want) > 1e-6 {
			t.Errorf("F(%g) = %v, want %v", v, got, want)
		}
	}
}

func TestAKnifeEdgeHalvesTheField(t *testing.T) {
	// A wide strip whose edge touches the link is nearly a half plane, which costs 6 dB each way.
	const edge = (fresnelWs-1)*fresnelVs + fresnelWs - 1
	for passes, table := range map[float64]*fresnelTable{1: oneWay(), 2: roundTrip()} {
		if got := 40 * math.Log10(1+float64(table[edge].gain)); math.Abs(got+6.02*passes) > 0.55*passes {
			t.Errorf("%g passes lose %.2f dB", passes, -got)
		}
	}
}

func TestFastMath(t *testing.T) {
	for x := 1e-5; x < 1e11; x *= 1.37 {
		if got := float64(logs().of(float32(x))); math.Abs(got-math.Log(x)) > 1.1e-3 {
			t.Errorf("ln %g = %g", x, got)
		}
	}
	for angle := -20.0; angle < 20; angle += 0.37 {
		if got := float64(wrap(float32(angle), math.Pi, 1/math.Pi)); math.Abs(got-math.Remainder(angle, math.Pi)) > 1e-4 {
			t.Errorf("%g wraps to %g", angle, got)
		}
	}
}
