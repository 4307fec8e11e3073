package rti

import (
	"math"

	"shadowfix/site"
)

const (
	// peakNoise is how far, in metres along each axis, an image's peak strays from the person.
	peakNoise = 0.4
	// peakReach is the distance, in metres, at which a peak counts for a quarter less.
	peakReach = 2.0
	// paceMemory is the time, in seconds, in which a walker's velocity is forgotten.
	paceMemory = 2.0
	// radius68 turns the deviation along one axis into the radius that holds 68%.
	radius68 = 1.51
)

// kalman follows one person with a near-constant velocity. Both axes have the
// same noise, so they share one covariance.
type kalman struct {
	acceleration float64

	following    bool
	t            float64
	at, velocity site.Point
	pp, pv, vv   float64 // covariance of position and velocity
}

func (k *kalman) forget() { k.following = false }

// follow moves on to time t and takes the image's peak as a measurement.
func (k *kalman) follow(t float64, image *imager) {
	if !k.following {
		*k = kalman{acceleration: k.acceleration, following: true, t: t, at: image.peak(site.Point{}, math.Inf(1)), pp: 1, vv: 0.25}
		return
	}
	dt, q := t-k.t, k.acceleration*k.acceleration
	keep := math.Exp(-dt / paceMemory)
	k.t, k.at, k.velocity = t, k.at.Add(k.velocity.Scale(dt)), k.velocity.Scale(keep)
	k.pp, k.pv, k.vv = k.pp+2*dt*k.pv+dt*dt*k.vv+q*dt*dt*dt/3, keep*(k.pv+dt*k.vv)+q*dt*dt/2, keep*keep*k.vv+q*dt

	miss := image.peak(k.at, peakReach).Sub(k.at)
	// A peak that is far off is more likely a ghost, so it is trusted less (Huber's weight).
	noise := peakNoise * peakNoise
	noise *= max(miss.Norm()/(2*math.Sqrt(k.pp+noise)), 1)
	gainP, gainV := k.pp/(k.pp+noise), k.pv/(k.pp+noise)
	k.at, k.velocity = image.grid.Area.Clamp(k.at.Add(miss.Scale(gainP))), k.velocity.Add(miss.Scale(gainV))
	k.pp, k.pv, k.vv = (1-gainP)*k.pp, (1-gainP)*k.pv, k.vv-gainV*k.pv
}

// sigma counts the peak's own noise too: it changes too slowly for filtering to average it away.
func (k *kalman) sigma(t float64) float64 {
	unseen := t - k.t
	return radius68 * math.Sqrt(k.pp+peakNoise*peakNoise/2+unseen*unseen*k.vv)
}
