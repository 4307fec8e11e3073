package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"shadowfix/app"
	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/internal/render/words"
	"shadowfix/site"
)

// Parties are who and what a hand-over names. One that is empty is left to be filled in with a pen.
type Parties struct {
	Site     string `json:"site"`
	Client   string `json:"client"`
	Surveyor string `json:"surveyor"`
}

// Validate returns the reason why the names would not fit the page.
func (p Parties) Validate() error {
	const longest = 100
	for _, name := range []string{p.Site, p.Client, p.Surveyor} {
		if utf8.RuneCountInString(name) > longest {
			return fmt.Errorf("%.20q… is longer than the %d letters that fit the hand-over", name, longest)
		}
	}
	return nil
}

// SavedParties are the project's own.
var SavedParties = project.Setting[Parties]{Key: "hand-over"}

// fitting splits problems into those that leave room for the signatures on the first page, and the rest.
func fitting(problems []string) (first, rest []string) {
	const lines, lettersInLine = 10, 85
	used := 0.0
	for i, text := range problems {
		if used += 0.4 + math.Ceil(float64(utf8.RuneCountInString(text))/lettersInLine); used > lines {
			return slices.Clone(problems[:i]), problems[i:]
		}
	}
	return problems, nil
}

// front returns the page that the client signs.
func (h *handOver) front() []report.Section {
	const blank = "_______________________________________"
	problems := h.problems()
	head := report.Section{Heading: "Acceptance", Verdict: h.verdict(len(problems)), Facts: []report.Fact{
		{Name: "Site", Value: h.parties.Site}, {Name: "Client", Value: cmp.Or(h.parties.Client, blank)},
		{Name: "Surveyor", Value: cmp.Or(h.parties.Surveyor, blank)}, {Name: "Date", Value: time.Now().Format(time.DateOnly)},
	}}
	figures := report.Section{Heading: "Measured figures", Paragraphs: []string{"Nothing has been measured: there is no walk test."}}
	if t := h.test; t != nil {
		figures.Paragraphs, figures.Tables = nil, []table.Table{t.Summary(t.Limits)}
	}
	open := report.Section{Heading: "Open problems", Warnings: problems, Signatures: []string{"For the client: name, signature, date", "Surveyor: name, signature, date"}}
	if len(problems) == 0 {
		open.Paragraphs = []string{"None."}
	} else if first, rest := fitting(problems); len(rest) > 0 {
		first = append(first, fmt.Sprintf("Further problems: %d, listed under Summary.", len(rest)))
		open.Warnings = first
	}
	return []report.Section{head, figures, open}
}

func (h *handOver) verdict(problems int) report.Verdict {
	t := h.test
	switch {
	case t == nil:
		return report.Verdict{Text: "Not proven", Detail: "No walk test has been held, so the error of this room is only predicted."}
	case t.Outdated != "":
		return report.Verdict{Text: "Not proven", Detail: t.Outdated}
	case !t.Passed():
		return report.Verdict{Text: "Failed", Detail: t.Verdict()}
	case h.baseline == nil || len(h.baseline.Faults()) > 0:
		return report.Verdict{Text: "Not proven", Detail: "The walk test passed, but the room has no sound baseline now."}
	}
	v := report.Verdict{Good: true, Text: "Passed", Detail: fmt.Sprintf("The walk test of %s met every limit.", t.Date.Local().Format(time.DateOnly))}
	if t.Origin == site.Simulated {
		v.Text, v.Detail = "Passed in simulation", v.Detail+" Its readings were simulated, so it proves nothing of a real room."
	}
	if problems > 0 {
		v.Text += ", with " + words.Count(problems, "open problem")
	}
	return v
}

// problems lists all that is still to be done or should be known, the gravest first.
func (h *handOver) problems() (all []string) {
	add := func(holds bool, format string, values ...any) {
		if holds {
			all = append(all, fmt.Sprintf(format, values...))
		}
	}
	if h.baseline != nil {
		all = h.baseline.Faults()
	}
	add(h.baseline == nil, "The empty room has not been recorded, so link health is unknown and the coverage assumes usual conditions.")
	if h.test == nil {
		all = append(all, "The walk test is still to be held.")
	} else {
		add(!h.test.Passed(), "%s", h.test.Verdict())
		add(h.test.Unreached > 0.05, "The walk test left out %.0f%% of the floor, which walls cut off from the rest.", 100*h.test.Unreached)
	}
	if spots := h.coverage.BlindSpots; len(spots) > 0 {
		add(true, "%.0f%% of the floor is predicted to be blind. The largest part is %.1f m² near x %.1f m, y %.1f m.", 100*h.coverage.Blind, spots[0].Area, spots[0].At.X, spots[0].At.Y)
	}
	all = append(all, floorplan.OffFloor(h.layout)...)
	add(len(h.planned) > 0, "Planned and not mounted, and so left out of every figure: %s.", countKinds(h.planned))
	unplaced, unheard := h.layout.Unplaced(), h.unheard()
	add(len(unplaced) > 0, "These nodes have no position, and are not used: %s.", app.Listed(unplaced, 3))
	add(len(unheard) > 0, "These nodes were not heard in the empty room: %s.", app.Listed(unheard, 3))
	add(len(h.faulty()) > 0, "Bad links: %d of the %d heard. Link health lists them.", len(h.faulty()), len(h.links))
	if objections := h.objections(); len(h.links) > 0 && len(objections) > 0 {
		add(true, "The check of the readers has %s under Link health. The first: %s", words.Count(len(objections), "finding"), objections[0])
	}
	if h.baseline != nil {
		add(h.baseline.Advice() != "", "%s", h.baseline.Advice())
	}
	return all
}

// countKinds returns "antennas: 4, tags: 44".
func countKinds(nodes []site.Node) string {
	var kinds []string
	for _, kind := range site.Kinds {
		if n := len(slices.DeleteFunc(slices.Clone(nodes), func(n site.Node) bool { return n.Kind != kind })); n > 0 {
			kinds = append(kinds, fmt.Sprintf("%ss: %d", kind, n))
		}
	}
	return cmp.Or(strings.Join(kinds, ", "), "none")
}
