package acceptance

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var release = flag.String("release", "", "list what the `program` of a release offers in testdata/promises, under that program's file name")

// A list is written once, from the program of a release, and never edited:
//
//	go test -tags nocv,nogui ./test/acceptance -run Promises -release /path/to/COMMIT
func TestThePromisesOfEveryReleaseAreKept(t *testing.T) {
	if *release != "" {
		o := offerOf(t, func(args ...string) *exec.Cmd { return exec.Command(*release, args...) })
		list := strings.Join(slices.Sorted(maps.Keys(o.found)), "\n") + "\n"
		check(t, os.WriteFile(filepath.Join("testdata", "promises", filepath.Base(*release)+".txt"), []byte(list), 0o666))
	}
	lists, err := filepath.Glob("testdata/promises/*.txt")
	if err != nil || len(lists) == 0 {
		t.Fatalf("testdata/promises has no list (%v)", err)
	}
	today := offerOf(t, child)
	for _, list := range lists {
		for promise := range strings.Lines(read(t, list)) {
			if promise = strings.TrimSpace(promise); !today.found[promise] {
				t.Errorf("%s has %q, and the program does not", list, promise)
			}
		}
	}
}

// offer is what a program offers to other programs, found by running it.
type offer struct {
	t       *testing.T
	program func(args ...string) *exec.Cmd
	project string
	found   map[string]bool
}

func offerOf(t *testing.T, program func(args ...string) *exec.Cmd) *offer {
	o := &offer{t: t, program: program, project: released(t, 1), found: map[string]bool{}}
	o.commands("shadowfix")
	o.values()
	o.methods()
	o.schemes()
	o.tables()
	o.served()
	o.mqttReader()
	o.find3Reader()
	return o
}

func (o *offer) add(format string, args ...any) { o.found[fmt.Sprintf(format, args...)] = true }

// output returns what a call that must succeed prints.
func (o *offer) output(args ...string) string {
	o.t.Helper()
	var messages strings.Builder
	cmd := o.program(args...)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		o.t.Fatalf("shadowfix %s: %v\n%s", strings.Join(args, " "), err, &messages)
	}
	return string(out)
}

var (
	otherSections = regexp.MustCompile(`(?m)^(?:Usage|Examples|Aliases|Flags|Global Flags):\n(?:.+\n)*`)
	commandLine   = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) +[A-Z]`)
	flagLine      = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(?: (\S+))?`)
	methodLine    = regexp.MustCompile(`(?m)^([\w-]+): |^ +([\w-]+)=`)
	sceneList     = regexp.MustCompile(`one of ([a-z, -]+)`)
	schemeLine    = regexp.MustCompile(`(?m)^  (\w+):\S+\n.*Options: (.*)`)
)

// commands reads the help of a command and of those below it.
func (o *offer) commands(name string) {
	o.add("command %s", name)
	_, help, _ := strings.Cut(o.output(append(strings.Fields(name)[1:], "--help")...), "Usage:\n")
	_, flags, _ := strings.Cut(help, "\nFlags:\n")
	for _, m := range flagLine.FindAllStringSubmatch(flags, -1) {
		short, long, value := m[1], m[2], m[3]
		if short != "" {
			o.add("flag %s %s", name, short)
		}
		if value == "" {
			o.add("flag %s %s", name, long)
			continue
		}
		o.add("flag %s %s VALUE", name, long)
		if choices := strings.Split(value, "|"); len(choices) > 1 && !strings.Contains(value, "=") {
			for _, choice := range choices {
				o.add("value %s %s %s", name, long, choice)
			}
		}
	}
	for _, m := range commandLine.FindAllStringSubmatch(otherSections.ReplaceAllString("Usage:\n"+help, ""), -1) {
		o.commands(name + " " + m[1])
	}
}

// values finds what the help does not list beside its flag.
func (o *offer) values() {
	for _, call := range []string{"import --format", "sweep --preset"} {
		for line := range strings.Lines(o.output(slices.Concat([]string{"__complete"}, strings.Fields(call), []string{""})...)) {
			if value := strings.Fields(line)[0]; !strings.HasPrefix(value, ":") {
				o.add("value shadowfix %s %s", call, value)
			}
		}
	}
	for _, m := range methodLine.FindAllStringSubmatch(o.output("sweep", "--help"), -1) {
		if m[2] != "" {
			o.add("value shadowfix sweep --vary %s", m[2])
		}
	}
	for _, m := range sceneList.FindAllStringSubmatch(o.output("simulate", "--help"), -1) {
		for scene := range strings.SplitSeq(m[1], ", ") {
			o.add("scene %s", scene)
		}
	}
	if o.program("serve", "--smooth", "--help").Run() == nil {
		o.add("flag shadowfix serve --smooth")
	}
}

func (o *offer) methods() {
	method := ""
	for _, m := range methodLine.FindAllStringSubmatch(o.output("methods"), -1) {
		if m[1] != "" {
			method = m[1]
			o.add("method %s", method)
		} else {
			o.add("parameter %s %s", method, m[2])
		}
	}
}

func (o *offer) schemes() {
	for _, m := range schemeLine.FindAllStringSubmatch(o.output("readers", "--help"), -1) {
		o.add("scheme %s", m[1])
		for option := range strings.SplitSeq(m[2], ", ") {
			o.add("option %s %s", m[1], option)
		}
	}
}

// tables finds the JSON keys and the CSV columns of the commands' results.
func (o *offer) tables() {
	output := func(call string) string {
		args := strings.Fields(call)
		return o.output(slices.Insert(args, 1, o.project)...)
	}
	calls := []string{"evaluate walk --method rti", "sweep walk --method rti --vary seed=1", "plan --radios 1"}
	for _, what := range []string{"zones", "counts", "visits", "flows", "heat"} {
		calls = append(calls, "visitors walk --method rti --what "+what)
	}
	for _, call := range calls {
		o.keys(call+" --json:", []byte(output(call+" --json")))
	}
	for _, call := range []string{
		"track walk --method rti", "export rfid", "export walk --what truth", "export walk --what nodes", "export beacon --what odometry",
		"bind", "fingerprints --what spots", "fingerprints --what places --train walk", "visitors --day 2026-12-25",
	} {
		header, _, _ := strings.Cut(output(call), "\n")
		for column := range strings.SplitSeq(header, ",") {
			o.add("column %s: %s", call, column)
		}
	}
}

// keys adds the path of each value in a JSON text, such as ".people[].x".
func (o *offer) keys(of string, text json.RawMessage) { o.keysBelow(of+" ", text) }

func (o *offer) keysBelow(path string, text json.RawMessage) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case json.Unmarshal(text, &object) == nil:
		for key, value := range object {
			o.add("key %s.%s", path, key)
			o.keysBelow(path+"."+key, value)
		}
	case json.Unmarshal(text, &list) == nil:
		for _, value := range list {
			o.keysBelow(path+"[]", value)
		}
	}
}
