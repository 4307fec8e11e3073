package site

// Estimate is where a method believes one person to be.
type Estimate struct {
	// Target names the person for as long as they are followed: "1", "2", or
	// the id of the device that they carry.
	Target string
	Point
	// Sigma is the radius that holds the person 68% of the time.
	Sigma float64
}

// Update is everyone found at one time. No people means that nobody is there;
// while there are no readings, there are no updates.
type Update struct {
	T      float64
	People []Estimate
}

// Shadow is the state of one link, for drawing.
type Shadow struct {
	Segment
	// Depth runs from 0, clear, to 1, fully shadowed.
	Depth float64
}

// Notice is something about the room that needs a person's attention.
type Notice struct {
	// Node is the id of the node to look at, if it is about one.
	Node string
	// Text is a whole sentence that says what happened and what to do.
	Text string
	Kind NoticeKind
	// Where is the place to look at, or nil.
	Where *Point
}

// Doubts reports whether the notice keeps the count from being trusted.
func (n Notice) Doubts() bool { return n.Kind == Learning || n.Kind == Unreliable }

// NoticeKind says what a notice means for the count.
type NoticeKind string

// The kinds of notice.
const (
	// Advice leaves the count as good as ever.
	Advice NoticeKind = ""
	// Moved says that a thing or a node was moved, and has been allowed for.
	Moved NoticeKind = "moved"
	// Learning says that the count cannot be trusted yet. It passes by itself.
	Learning NoticeKind = "learning"
	// Unreliable says that the count cannot be trusted until someone acts.
	Unreliable NoticeKind = "unreliable"
)

// Progress is told what long work is doing and what share of it, from 0 to 1,
// is done; the share is unknown when the end cannot be foreseen. It is called
// from the working goroutine and must return quickly. It may be nil.
type Progress func(doing string, done float64)

// Report calls p if there is one.
func (p Progress) Report(doing string, done float64) {
	if p != nil {
		p(doing, done)
	}
}
