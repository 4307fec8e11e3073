// Package linkhealth judges links: as readers hear them now, and over a
// recording. It says in plain words how well they cover a site.
package linkhealth

// The rules. Times are in seconds.
const (
	// linkSilence is the time without a read after which a link is silent.
	linkSilence = 5
	// NodeSilence is the same for a node, on all its links.
	NodeSilence = 10.0
	// MissedReads is how many of its usual reads a silence must cost to be a fault.
	MissedReads = 15.0
	// SeldomShare is the share of the median link's reads below which a link is seldom read.
	SeldomShare = 0.25
	// UnsteadyDB is a spread of RSSI as large as a person's shadow.
	UnsteadyDB = 3.0
	// enoughHeard is the share of a site's tags that an antenna should hear.
	enoughHeard = 0.6
	// enoughRate is the reads a second that a link needs to show a walker.
	enoughRate = 2.0
)

// fault says what is wrong with a link, given the median link's reads a second.
func (r Record) fault(usualRate float64) string {
	switch {
	case r.Rate < SeldomShare*usualRate:
		return "seldom read"
	case r.Silence > max(linkSilence, MissedReads/usualRate):
		return "drops out"
	case r.Spread > UnsteadyDB:
		return "unsteady"
	}
	return ""
}
