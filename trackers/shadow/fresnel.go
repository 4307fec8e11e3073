package shadow

import (
	"math"
	"math/cmplx"
	"sync"
)

// A body is an absorbing screen that stands on the floor. The share of a ray's
// field that it diverts is the product of two factors, one across the link and
// one up it, which are tabulated in Fresnel units.
const (
	fresnelStep = 0.025
	// The table across has fresnelVs distances of the body's centre from the link, for each of fresnelWs radii.
	fresnelVs = 320
	fresnelWs = 160
	// The table up has so many heights of the body's top above the link, half of them negative.
	fresnelUs = 512
	// rippleReach is the distance from the body's edge at which its ripples have faded by e.
	rippleReach = 1.8
)

// diverted is a share of a ray's field. Its ripples far from an edge depend on
// the body's exact outline, so they are faded out of re and im. ripple is the
// variance that this leaves in each of the two, and power that of the whole.
type diverted struct{ re, im, ripple, power float32 }

func divertedOf(faded, whole complex128) diverted {
	return diverted{float32(real(faded)), float32(imag(faded)), float32(square(cmplx.Abs(whole-faded)) / 2), float32(square(cmplx.Abs(whole)))}
}

type fresnelTables struct {
	across [fresnelWs * fresnelVs]diverted
	up     [fresnelUs]diverted
	// cover is how far a body reaches up to the rays that are reflected round a link.
	cover [fresnelUs]float32
}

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

// fresnel tabulates (1+i)/2·(F(v+w) - F(v-w)) across, and 1/2 + (1+i)/2·F(u) up.
var fresnel = sync.OnceValue(func() *fresnelTables {
	integral, t := fresnelIntegral(fresnelVs+fresnelWs), new(fresnelTables)
	f := func(steps int) complex128 {
		return complex(0.5, 0.5) * (integral[max(steps, 0)] - integral[max(-steps, 0)])
	}
	fade := func(steps int) complex128 {
		return complex(math.Exp(-square(float64(steps)*fresnelStep/rippleReach)), 0)
	}
	for w := range fresnelWs {
		for v := range fresnelVs {
			d := f(v+w) - f(v-w)
			t.across[w*fresnelVs+v] = divertedOf(d*fade(max(v-w, 0)), d)
		}
	}
	for i := range fresnelUs {
		u := i - fresnelUs/2
		d := 0.5 + f(u)
		t.cover[i] = float32(0.2 + 0.8*sigmoid(2*float64(u)*fresnelStep))
		if t.up[i] = divertedOf(d*fade(u), d); u > 0 {
			t.up[i] = divertedOf(1-(1-d)*fade(u), d)
		}
	}
	return t
})
