package shadow

import (
	"math"
	"math/cmplx"
	"testing"

	"shadowfix/site"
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

// shadowOf returns the field that is left of a link 4 m long and 1 m up, at 2.4 GHz in free space.
func shadowOf(at site.Point, f figure) effect {
	r := newRoom(site.Layout{Nodes: []site.Node{{Z: 1}, {X: 4, Z: 1}}}, &defaults)
	c, free := r.newCloud(), strengths{direct: 1}
	c.add(at, f)
	var e [1]effect
	response := free.respond(r.newPath(0, 1, 0))
	response.effects(e[:], c)
	return e[0]
}

func TestAnEdgeOnTheRayHalvesTheField(t *testing.T) {
	// A wide body is nearly a half plane, whether its side or its top touches the link.
	for edge, e := range map[string]effect{
		"side": shadowOf(site.Point{X: 2, Y: 0.9}, figure{height: 9, radius: 0.9}),
		"top":  shadowOf(site.Point{X: 2}, figure{height: 1, radius: 0.95}),
	} {
		if got := math.Sqrt(float64(e.power())); math.Abs(got-0.5) > 0.1 {
			t.Errorf("the %s leaves %.2f of the field", edge, got)
		}
	}
}

func TestEffectsCanBeTakenApart(t *testing.T) {
	a, b := effect{0.3, -0.2, 0.01, 0.02}, effect{0.05, 0.04, 0.03, 0.001}
	if got := a.and(b).without(b); abs32(got.re-a.re)+abs32(got.im-a.im)+abs32(got.variance-a.variance)+abs32(got.doubt-a.doubt) > 1e-5 {
		t.Errorf("got %v, want %v", got, a)
	}
}

func TestLeavingTakesItsShareOfTheChance(t *testing.T) {
	e := existence{odds: math.Log(0.8 / 0.2)}
	if e.leave(0.25); math.Abs(sigmoid(e.odds)-0.6) > 1e-9 || math.Abs(e.departed-0.5) > 1e-9 {
		t.Errorf("the chance is %g, and that of having left %g; want 0.6 and 0.5", sigmoid(e.odds), e.departed)
	}
}

func TestAPanicOnAnotherCoreReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "fault" {
			t.Errorf("recovered %v", got)
		}
	}()
	share(4, make([]*scratch, 2), func(int, *scratch) { panic("fault") })
}

func TestFastMath(t *testing.T) {
	for x := 1e-5; x < 1e11; x *= 1.37 {
		if got := float64(logs().of(float32(x))); math.Abs(got-math.Log(x)) > 1.1e-3 {
			t.Errorf("ln %g = %g", x, got)
		}
	}
	for x := 0.0; x < 10; x += 0.1 {
		if got := float64(softly(float32(x))); math.Abs(got-math.Log1p(math.Exp(-x))) > 0.025 {
			t.Errorf("ln(1 + exp(-%g)) = %g", x, got)
		}
		if y := x/2 - 2.5; math.Abs(roughExp(y)/math.Exp(y)-1) > 0.015 {
			t.Errorf("exp %g = %g", y, roughExp(y))
		}
	}
}
