package shadow

import "math"

// byClarity is a setting with one value for a room in which reflections rule,
// one for a room in which the direct ray does, and a line between them. The first
// were chosen on the real recordings of docs/accuracy.md and the second on simulated ones.
type byClarity struct{ murky, clear float64 }

func (s byClarity) at(clarity float64) float64 { return lerp(s.murky, s.clear, clarity) }

var (
	// The logarithms of the variances, in dB², that a body's shade and scatter start from.
	usualShade   = byClarity{math.Log(5.5), math.Log(4)}
	usualScatter = byClarity{math.Log(6.2), math.Log(2.5)}
	// tailWeight is ν, the degrees of freedom of the errors.
	tailWeight = byClarity{5, 4}
	// searchCell is in metres.
	searchCell = byClarity{0.4, 0.12}

	// closest is how near, in metres, two people are taken to come, and repulsion
	// the evidence lost for each second in another's very place.
	closest   = byClarity{0.6, 0.4}
	repulsion = byClarity{10, 3.5}
	// faintCopy is the size of a person's second rival, and biggerOthers scales the variance for the third.
	faintCopy    = byClarity{0.36, 0.25}
	biggerOthers = byClarity{1.68, 1.2}
	// fromNowhere is the further evidence asked of someone who appears away from the edge.
	fromNowhere = byClarity{8, 3}

	// sharedError is the error, in metres, that no amount of data removes.
	sharedError = byClarity{0.3, 0.006}
	// widening scales the radius that holds 68% of the particles to that which holds the person as often.
	widening = byClarity{1.9, 0.8}
	// scatterLeash is how far tracking alone may take the logarithm of the scatter. Left free
	// among reflections, it would grow to explain someone who is not yet counted.
	scatterLeash = byClarity{0.35, 3}
)

// priorBody returns the terms to start from in a room of that clarity.
func priorBody(clear, bodyRadius float64) body {
	return body{radius: bodyRadius, clarity: clear, shade: usualShade.at(clear), scatter: usualScatter.at(clear)}
}

// stepFor returns the length of a frame, in seconds. Among reflections one
// reading says little, and a longer frame gathers several channels of each path.
func stepFor(clear float64) float64 {
	switch {
	case clear > 0.6:
		return 0.1
	case clear > 0.2:
		return 0.2
	}
	return 0.4
}

// temperFor returns the factor on log-likelihoods that makes up for
// neighbouring paths erring together.
func temperFor(clear float64, paths int) float64 {
	return byClarity{0.8, 0.7}.at(clear) / (1 + float64(paths)/1000)
}

// lowered returns the least variance of a prediction, as a share of the noise.
// Among reflections a quiet path may merely be screened from the person, and where
// paths are few such ones push an estimate away. Presence is tested at the true noise.
func (m *medium) lowered() float64 {
	return byClarity{float64(m.paths) / float64(m.paths+90), 1}.at(m.prior[clarity])
}
