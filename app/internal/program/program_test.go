package program

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

// With "act" as its first argument, the test binary is the other program.
func TestMain(m *testing.M) {
	if len(os.Args) > 3 && os.Args[1] == "act" {
		act(os.Args[2], os.Args[3])
		return
	}
	os.Exit(m.Run())
}

func act(part, argument string) {
	var in io.Reader = os.Stdin
	answer := `{"people":[]}`
	switch part {
	case "declare":
		fmt.Println(argument)
	case "answer":
		answer = argument
	case "log":
		log, _ := os.Create(argument)
		in = io.TeeReader(in, log)
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 1<<24)
	for n := 0; lines.Scan(); n++ {
		switch {
		case n == 0 && part == "log":
			var setup setupMessage
			_ = json.Unmarshal([]byte(strings.ReplaceAll(lines.Text(), `"z":null`, `"z":0`)), &setup)
			baseline, _ := os.ReadFile(*setup.Baseline)
			_ = os.WriteFile(argument+".baseline", baseline, 0o666)
		case n == 0 && part != "eager":
		case n == 2 && part == "crash":
			fmt.Fprintln(os.Stderr, argument)
			os.Exit(3)
		case n == 2 && part == "leave":
			return
		case part == "hang":
			_ = os.WriteFile(argument, nil, 0o666)
			time.Sleep(time.Hour)
		default:
			fmt.Println(answer)
		}
	}
}

func actor(part, argument string) string {
	return fmt.Sprintf(`exec:"%s" act %s '%s'`, os.Args[0], part, argument)
}

var twoNodes = site.Layout{Area: site.Rect{Max: site.Point{X: 4, Y: 3}}, Nodes: []site.Node{
	{ID: "a", Kind: site.Antenna, Z: 1}, {ID: "E28000000000000000000001", Kind: site.Tag, X: 4, Y: 3, Z: site.Unknown},
}}

func read(t float64, tx string, channel int) site.Reading {
	r := site.NewReading(t, tx, "a")
	r.RSSI, r.Channel = -50.5, channel
	return r
}

// run tracks a second of readings, with an update at each half.
func run(ctx context.Context, name string, settings ...string) (track []site.Update, err error) {
	m, err := Ask(name)
	if err != nil {
		return nil, err
	}
	readings := site.StreamOf([]site.Reading{read(0.1, "e2:80:00:00:00:00:00:00:00:00:00:01", 0), read(0.5, `"stray"`, 0), read(0.6, "b", 7), read(1.1, "b", 0)})
	setup := trackers.Setup{Layout: twoNodes, Baseline: readings, Seed: 5}
	if setup.Params, err = m.Values(append([]string{"interval=0.5", "timeout=120"}, settings...)...); err != nil {
		return nil, err
	}
	_, err = trackers.Run(ctx, m, setup, readings, []site.Odometry{{T: 0.7, Distance: 1, Turn: -0.5}}, func(u site.Update) { track = append(track, u) })
	return track, err
}

func TestWhatAProgramIsTold(t *testing.T) {
	log := filepath.Join(t.TempDir(), "a log")
	_, err := run(t.Context(), actor("log", log), "gain=2")
	expect.NoError(t, err)
	text, err := os.ReadFile(log)
	expect.NoError(t, err)
	var setup struct{ Baseline string }
	expect.NoError(t, json.NewDecoder(strings.NewReader(string(text))).Decode(&setup))
	path, _ := json.Marshal(setup.Baseline)
	want := `{"type":"setup","version":1,"nodes":[{"id":"a","kind":"antenna","x":0,"y":0,"z":1},{"id":"E28000000000000000000001","kind":"tag","x":4,"y":3,"z":null}],` +
		`"area":[0,0,4,3],"outline":[],"obstacles":[],"walls":[],"doors":[],"params":{"gain":2,"interval":0.5},"seed":5,"baseline":` + string(path) + `,"training":[]}
{"type":"update","t":0.5,"readings":[[0.1,"E28000000000000000000001","a",-50.5,null,null],[0.5,"\"stray\"","a",-50.5,null,null]]}
{"type":"update","t":1,"readings":[[0.6,"b","a",-50.5,null,null]],"channels":[7],"odometry":[[0.7,1,-0.5]]}
`
	if string(text) != want {
		t.Errorf("got\n%swant\n%s", text, want)
	}
	if baseline, _ := os.ReadFile(log + ".baseline"); !strings.Contains(string(baseline), "\n0.1,E28000000000000000000001,a,-50.5,") {
		t.Errorf("the baseline was\n%s", baseline)
	}
	if _, err := os.Stat(setup.Baseline); err == nil {
		t.Error("the baseline's file was left behind")
	}
}

func TestAnswersBecomeEstimates(t *testing.T) {
	track, err := run(t.Context(), actor("answer", `{"people":[{"target":"ann","x":1,"y":2,"sigma":0.3,"more":1},{"target":7,"x":0,"y":0},{"x":3,"y":1}]}`))
	if got := fmt.Sprint(track[1:]); err != nil || got != "[{1 [{ann {1 2} 0.3} {7 {0 0} 0} {3 {3 1} 0}]}]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAFaultyProgramIsQuoted(t *testing.T) {
	for name, want := range map[string]string{
		actor("crash", "no such key"):                                          "crashed (exit status 3) before it answered the update at t = 1. It said: no such key",
		actor("leave", "-"):                                                    "ended before it answered the update at t = 1",
		actor("eager", "-"):                                                    "out of step",
		actor("answer", "hello"):                                               "answered `hello` to the update at t = 0.5: that is not JSON",
		actor("answer", `[1]`):                                                 `a list of "people"`,
		actor("answer", `{"people":[{"x":NaN,"y":1}]}`):                        "no NaN",
		actor("answer", `{"people":[{"x":"1","y":1}]}`):                        "x cannot be a JSON string",
		actor("answer", `{"people":[{"x":1}]}`):                                "needs an x and a y",
		actor("answer", `{"people":[{"x":1e300,"y":0}]}`):                      "are metres",
		actor("answer", `{"people":[{"x":1,"y":1},{"target":1,"x":2,"y":1}]}`): `"1" is there twice`,
		actor("declare", `{"type":"method","params":[{"name":"k"}]}`):          `"k" wrongly: it has no default`,
		actor("declare", `{"type":"method","needs":["luck"]}`):                 `needs "luck"`,
		"exec:" + filepath.Join(t.TempDir(), "absent"):                         "cannot be started",
		"exec: ":       "a command must follow",
		"exec:a 'open": "does not close",
	} {
		if _, err := run(t.Context(), name); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), name) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAProgramThatHangsIsEnded(t *testing.T) {
	if _, err := run(t.Context(), actor("hang", filepath.Join(t.TempDir(), "x")), "timeout=0.2"); err == nil || !strings.Contains(err.Error(), "did not answer the update at t = 0.5 within 200ms") {
		t.Errorf("got %v", err)
	}
	hanging := filepath.Join(t.TempDir(), "hanging")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		expect.Within(time.Minute, func() bool { _, err := os.Stat(hanging); return err == nil })
		cancel()
	}()
	if _, err := run(ctx, actor("hang", hanging), "timeout=3000"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestADeclarationIsHeldTo(t *testing.T) {
	name := actor("declare", `{"type":"method","needs":["phase"],"params":[{"name":"n","kind":"whole","default":3,"min":1},{"name":"interval","default":2}]}`)
	if m, err := Method(name); err != nil || Asked(name) || !m.AnyParams {
		t.Fatalf("before it was asked: %+v, %v", m, err)
	}
	m, err := Ask(name)
	if values, _ := m.Values(); err != nil || !m.Needs.Phase || values["n"] != 3 || values["interval"] != 2 {
		t.Errorf("%+v, %v", m, err)
	}
	if track, err := run(t.Context(), name, "n=4"); err != nil || len(track) != 2 {
		t.Errorf("%v, %v", track, err)
	}
	for setting, want := range map[string]string{"n=0": "at least 1", "n=1.5": "whole", "m=1": "no parameter"} {
		if _, err := m.Values(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func TestACommandIsSplitWithNoShell(t *testing.T) {
	got, err := split(`C:\py\python  "my file.py" --name='a "b"' '' $HOME;ls`)
	if want := []string{`C:\py\python`, "my file.py", `--name=a "b"`, "", "$HOME;ls"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// BenchmarkAProgramThatDoesNothing includes starting it, and an update for each quarter of a second.
func BenchmarkAProgramThatDoesNothing(b *testing.B) {
	for _, name := range []string{"gallery", "sparse"} {
		scene, err := sim.Load(name)
		expect.NoError(b, err)
		readings, err := scene.WithPeople().Take(600, 1).Readings().All()
		expect.NoError(b, err)
		m, err := Ask(actor("nothing", "-"))
		expect.NoError(b, err)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := trackers.Run(b.Context(), m, trackers.Setup{Layout: scene.Layout()}, site.StreamOf(readings), nil, func(site.Update) {})
				expect.NoError(b, err)
			}
			b.ReportMetric(float64(b.N*len(readings))/b.Elapsed().Seconds(), "readings/s")
		})
	}
}
