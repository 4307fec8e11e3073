//go:build !nocv

package camera

import (
	"slices"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/vision/survey"
)

// surveyedPlan returns a project with the demo's antennas and every fourth tag
// planned, a faultless survey of them as built, and a session that reads them.
func surveyedPlan(t *testing.T) (*project.Project, *simulatedRoom, *live.Session) {
	p, _ := apptest.Room(t, "gallery")
	expect.NoError(t, p.EditLayout(func(l *site.Layout) {
		all := l.Nodes
		l.Nodes = nil
		for i, n := range all {
			if n.ID, n.Planned = "new-"+n.ID, true; n.Kind == site.Antenna || i%4 == 0 {
				l.Nodes = append(l.Nodes, n)
			}
		}
	}))
	expect.NoError(t, mountPlan(p))
	room, err := simulatedRoomOf(defaultMarkers, mountedPlan(p))
	expect.NoError(t, err)
	m := survey.Map{Size: defaultMarkers.Size}
	for _, sheet := range room.Sheets {
		pose := sheet.Pose
		pose.At = room.Sheets[0].Pose.Undo(pose.At)
		m.Markers = append(m.Markers, survey.Marker{ID: sheet.ID, Joined: true, ShapeSigma: 0.003, Pose: pose})
	}
	expect.NoError(t, savedSurvey.Set(p, Survey{Filmed: m, Simulated: true}))
	session := live.SessionOf(p, live.Reader{Name: "room", Source: sim.NewSource(sim.SceneOf(mountedPlan(p)), 30, 1)})
	session.Start()
	return p, room, session
}

func TestHandsFreeBindingReplacesThePlan(t *testing.T) {
	p, room, session := surveyedPlan(t)
	planned := len(p.Layout().Nodes)
	bound, skipped, err := NewCaller(session, true).Run(t.Context())
	expect.NoError(t, err)
	expect.NoError(t, PlaceNodes(p))
	s, err := SurveyOf(p)
	if err != nil || bound != planned || len(skipped) > 0 || !slices.Equal(s.Bindings, room.bindings) {
		t.Fatalf("bound %d and skipped %v: %v, want %v; %v", bound, skipped, s.Bindings, room.bindings, err)
	}
	if l := p.Layout(); len(l.Nodes) != planned || len(l.Planned()) > 0 || s.Pending() > 0 {
		t.Errorf("%d planned nodes became %+v", planned, l.Nodes)
	}
	for _, placed := range s.Placements {
		if !(placed.OffPlan() > 0 && placed.OffPlan() < 0.08) {
			t.Errorf("%s is %.3f m off the plan", placed.Node.ID, placed.OffPlan())
		}
	}
	expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Nodes[5].X += 0.3 }))
	if s, _ = SurveyOf(p); s.Pending() != 1 {
		t.Errorf("after one node is dragged, %d are to be placed", s.Pending())
	}
}

func TestHandsFreeWithNoPlanTellsAntennasAndSkipsABareSheet(t *testing.T) {
	p, room, session := surveyedPlan(t)
	expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Nodes = nil }))
	expect.NoError(t, savedSurvey.Update(p, func(s *Survey) {
		bare := s.Filmed.Markers[5]
		bare.ID = 99
		s.Filmed.Markers = append(s.Filmed.Markers, bare)
	}))
	_, skipped, err := NewCaller(session, true).Run(t.Context())
	if s, _ := SurveyOf(p); err != nil || !slices.Equal(skipped, []int{99}) || !slices.Equal(s.Bindings, room.bindings) {
		t.Errorf("skipped %v, and bound %v, want %v; %v", skipped, s.Bindings, room.bindings, err)
	}
}

func TestTheFormOffersWhatIsHeardAndReadsAPort(t *testing.T) {
	p, _ := apptest.Room(t, "gallery")
	const epc = "300833B2DDD9014000004033"
	layout := site.Layout{Nodes: []site.Node{{ID: "own", Kind: site.Tag}, {ID: "new-tag-1", Kind: site.Tag, Planned: true}}}
	var offered []string
	for _, c := range Candidates(layout, nil, []linkhealth.Link{{Link: site.Link{Tx: epc, Rx: "2"}}}) {
		offered = append(offered, string(c.Kind)+" "+c.ID)
	}
	if want := []string{"antenna 2", "tag " + epc, "tag own"}; !slices.Equal(offered, want) {
		t.Errorf("offered %q, want %q", offered, want)
	}
	for _, c := range []struct {
		readers    []string
		port, want string
	}{
		{nil, " 07", "7"}, {nil, "left", ""}, {nil, "0", ""},
		{[]string{"llrp://127.0.0.1?name=east"}, "2", "east:2"},
		{[]string{"llrp://127.0.0.1?name=east", "llrp://127.0.0.2?name=west"}, "2", ""},
		{[]string{"llrp://127.0.0.1?name=east", "llrp://127.0.0.2?name=west"}, "west:2", "west:2"},
	} {
		expect.NoError(t, p.SetLayout(layout))
		expect.NoError(t, live.SetReaders(p, c.readers))
		if id, err := AntennaID(p, c.port); id != c.want || (err == nil) != (id != "") {
			t.Errorf("port %q of %v is %q, %v", c.port, c.readers, id, err)
		}
	}
}
