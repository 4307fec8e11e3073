package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/site"
	"shadowfix/store"
)

// walkTestResult is what a project keeps of its newest walk test.
type walkTestResult struct {
	walktest.Measured
	Recording store.RecordingID `json:"recording"`
	Date      time.Time         `json:"date"`
	Method    string            `json:"method"`
	Origin    site.Origin       `json:"origin"`
	// Chosen is the method as the Live page had it, which is empty for the automatic one.
	Chosen   string   `json:"chosen,omitempty"`
	Settings []string `json:"settings,omitempty"`
}

var savedWalkTest = project.Setting[*walkTestResult]{Key: "walk-test"}

// WalkTest is the newest walk test, as it stands against today's site and limits.
type WalkTest struct {
	walkTestResult
	Limits walktest.Limits
	// Name is that of its recording.
	Name string
	// Outdated says in a sentence why it no longer speaks for the room, or is empty.
	Outdated string
}

// Passed reports whether the test met the limits, and still counts.
func (w *WalkTest) Passed() bool { return w.Outdated == "" && len(w.Failed(w.Limits)) == 0 }

// Verdict says in a sentence or two how the test went.
func (w *WalkTest) Verdict() string {
	if w.Outdated != "" {
		return w.Outdated
	}
	var faults []string
	for _, c := range w.Failed(w.Limits) {
		if site.Known(c.Measured) {
			faults = append(faults, fmt.Sprintf("%s %s, against %s", strings.ToLower(c.Name), c.Spell(c.Measured), c.Bound()))
		} else {
			faults = append(faults, strings.ToLower(c.Name)+" could not be measured")
		}
	}
	test := "The walk test"
	if w.Origin == site.Simulated {
		test = "The simulated walk test"
	}
	if len(faults) > 0 {
		return test + " failed: " + strings.Join(faults, "; ") + "."
	}
	return fmt.Sprintf("%s passed, with a median error of %.2f m.", test, w.All.Median)
}

// JudgeWalkTest tracks the recording of a walk test as the Live page would, and
// keeps the result as the project's newest.
func JudgeWalkTest(ctx context.Context, p *project.Project, r project.Recording, take walktest.Take, progress site.Progress) (*WalkTest, error) {
	options, err := live.SavedMethod.Get(p)
	if err != nil {
		return nil, err
	}
	job, err := p.Prepare(r, options)
	if err != nil {
		return nil, err
	}
	var track []site.Update
	if _, err := job.Run(ctx, progress, func(u site.Update) { track = append(track, u) }); err != nil {
		return nil, err
	}
	room, _, err := PlanningRoom(ctx, p)
	if err != nil {
		return nil, err
	}
	predict := func(site.Point) float64 { return site.Unknown }
	if coverage, err := plan.Cover(ctx, job.Setup.Layout.Mounted(), room); err == nil {
		predict = coverage.At
	}
	// A camera's truth is put on the readers' clock when the recording ends, so it is read last.
	if r, err = p.RecordingByID(r.ID); err != nil {
		return nil, err
	}
	truth, err := p.Truth(r)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	result := walkTestResult{walktest.Measure(take, track, truth, predict), r.ID, r.Added, job.Method.Name, project.ShownOrigin(r), cmp.Or(options.Withheld, options.Method), options.Settings}
	if err := savedWalkTest.Set(p, &result); err != nil {
		return nil, err
	}
	return WalkTestOf(p)
}

// WalkTestOf returns the newest walk test, or nil if there is none or its recording was deleted.
func WalkTestOf(p *project.Project) (*WalkTest, error) {
	result, err := savedWalkTest.Get(p)
	settings, settingsErr := calibrate.WalkTesting.Get(p)
	tracking, methodErr := live.SavedMethod.Get(p)
	all, listErr := p.Recordings()
	if err = errors.Join(err, settingsErr, methodErr, listErr); err != nil || result == nil {
		return nil, err
	}
	i := slices.IndexFunc(all, func(r project.Recording) bool { return r.ID == result.Recording })
	if i < 0 {
		return nil, nil
	}
	then, err := p.LayoutOf(all[i])
	if err != nil {
		return nil, err
	}
	w, now := &WalkTest{walkTestResult: *result, Limits: settings.Limits, Name: all[i].Name}, p.Layout()
	moved, added := project.Changes(then, now)
	_, removed := project.Changes(now, then)
	if changed := slices.Concat(moved, added, removed); len(changed) > 0 {
		w.Outdated = fmt.Sprintf("The walk test predates a change to %s. Repeat it.", app.Listed(changed, 3))
	} else if !slices.Equal(then.Boundary(), now.Boundary()) && now.HasFloor() {
		w.Outdated = "The walk test predates a change to the floor's outline. Repeat it."
	} else if !slices.Equal(then.Walls, now.Walls) || !slices.Equal(then.Doors, now.Doors) || !slices.EqualFunc(then.Obstacles, now.Obstacles, slices.Equal) {
		w.Outdated = "The walk test predates a change to the doors, the walls or the obstacles. Repeat it."
	} else if name := cmp.Or(tracking.Withheld, tracking.Method); name != w.Chosen && !strings.EqualFold(name, w.Method) {
		w.Outdated = fmt.Sprintf("The walk test proved the method %s, and the room is now tracked by %s. Repeat it.", w.Method, cmp.Or(name, "the automatic choice"))
	} else if !slices.Equal(slices.Sorted(slices.Values(tracking.Settings)), slices.Sorted(slices.Values(w.Settings))) {
		w.Outdated = "The walk test predates a change to the method's parameters. Repeat it."
	}
	return w, nil
}
