package shadow

import (
	"math"
	"math/cmplx"
	"sync"
)

// The table of diffraction is indexed by two Fresnel parameters: v, the
// distance of the body's centre from the link, and w, its radius.
const (
	fresnelStep = 0.025
	fresnelVs   = 320
	fresnelWs   = 160
	// rippleReach is the v past the body's edge at which its ripples have faded by e.
	rippleReach = 1.5
)

// diffraction is what an absorbing strip does to a direct ray.
type diffraction struct {
	// gain is the change of the root of the amplitude, as a share; phase is the
	// delay in radians; shade is the share of the ray's power that is diverted.
	gain, phase, shade float32
}

type fresnelTable [fresnelWs * fresnelVs]diffraction

// The tables for a ray that passes the body once, and for backscatter, which passes it twice.
var (
	oneWay    = sync.OnceValue(func() *fresnelTable { return newFresnelTable(1) })
	roundTrip = sync.OnceValue(func() *fresnelTable { return newFresnelTable(2) })
)

// fresnelIntegral returns F(v) = ∫₀ᵛ exp(-iπt²/2) dt at n multiples of fresnelStep, by Simpson's rule.
func fresnelIntegral(n int) []complex128 {
	f := func(t float64) complex128 { return cmplx.Rect(1, -math.Pi*t*t/2) }
	integral := make([]complex128, n)
	for i := 1; i < n; i++ {
		t := float64(i) * fresnelStep
		integral[i] = integral[i-1] + (f(t-fresnelStep)+4*f(t-fresnelStep/2)+f(t))*fresnelStep/6
	}
	return integral
}

// newFresnelTable tabulates the field behind a strip, T = 1 - (1+i)/2·(F(v+w) - F(v-w)).
// The ripples far from the link depend on the body's exact outline, so they are
// faded out of the prediction and left in shade, which widens the noise.
func newFresnelTable(passes float64) *fresnelTable {
	integral := fresnelIntegral(fresnelVs + fresnelWs)
	table := new(fresnelTable)
	for w := range fresnelWs {
		for v := range fresnelVs - 1 {
			near := -integral[max(w-v, 0)] + integral[max(v-w, 0)]
			diverted := complex(0.5, 0.5) * (integral[v+w] - near)
			edge := float64(max(v-w, 0)) * fresnelStep / rippleReach
			size, angle := cmplx.Polar(1 - diverted*complex(math.Exp(-edge*edge), 0))
			table[w*fresnelVs+v] = diffraction{
				gain:  float32(math.Pow(size, passes/2) - 1),
				phase: float32(-angle * passes),
				shade: float32(real(diverted * cmplx.Conj(diverted))),
			}
		}
	}
	return table
}
