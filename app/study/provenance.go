package study

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// provenance gathers what it takes to get a result again.
type provenance struct {
	words []string
	seeds string
	// folder goes before the names of the recordings being hashed.
	folder     string
	parameters table.Table
	// inputs has a row for each hash.
	inputs table.Table
	hashes []string
	hashed map[string]bool
}

func newProvenance(command string, seeds ...uint64) *provenance {
	spelled := make([]string, len(seeds))
	for i, seed := range seeds {
		spelled[i] = strconv.FormatUint(seed, 10)
	}
	return &provenance{
		words: []string{"shadowfix", command}, seeds: strings.Join(spelled, ","), hashed: map[string]bool{},
		parameters: table.Table{Title: "Parameters", Columns: []table.Column{{Title: "Method"}, {Title: "Values"}}},
		inputs:     table.Table{Title: "Data", Columns: []table.Column{{Title: "Input"}, {Title: "Part"}, {Title: "SHA-256"}}},
	}
}

// flag adds a flag to the command, once for each value that is not empty.
func (v *provenance) flag(name string, values ...string) {
	for _, value := range values {
		if value != "" {
			v.words = append(v.words, "--"+name, value)
		}
	}
}

func (v *provenance) toggle(name string, on bool) {
	if on {
		v.words = append(v.words, "--"+name)
	}
}

// arguments ends the command, or else goes right after its name.
func (v *provenance) arguments(args ...string) {
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-") }) {
		v.words = slices.Concat(v.words, []string{"--"}, args)
	} else {
		v.words = slices.Insert(v.words, 2, args...)
	}
}

func (v *provenance) method(e entrant, settings []string) {
	v.flag("method", e.spelling())
	v.parameters.Rows = append(v.parameters.Rows, []table.Cell{table.Text(e.label), table.Text(strings.Join(settings, ", "))})
}

// options names the baseline and the training that the jobs share, so that
// recordings added to the project later change nothing.
func (v *provenance) options(o project.TrackOptions, jobs []job) {
	v.flag("set", o.Settings...)
	v.flag("seed", v.seeds)
	v.flag("device", o.Device)
	v.toggle("smooth", o.Smooth)
	if len(jobs) == 0 {
		v.toggle("no-train", o.NoTraining)
		return
	}
	first, sameName := jobs[0], func(a, b project.Recording) bool { return a.Name == b.Name }
	if first.Baseline != nil && !slices.ContainsFunc(jobs, func(j job) bool { return j.Baseline == nil || j.Baseline.Name != first.Baseline.Name }) {
		v.flag("baseline", first.Baseline.Name)
	}
	if !slices.ContainsFunc(jobs, func(j job) bool { return !slices.EqualFunc(j.Training, first.Training, sameName) }) {
		v.toggle("no-train", len(first.Training) == 0)
		for _, r := range first.Training {
			v.flag("train", r.Name)
		}
	} else {
		v.flag("train", o.Train...)
	}
}

func (v *provenance) hash(input, part string, write func(io.Writer) error) error {
	h := sha256.New()
	if err := write(h); err != nil {
		return err
	}
	sum := hex.EncodeToString(h.Sum(nil))
	v.hashes = append(v.hashes, sum)
	v.inputs.Rows = append(v.inputs.Rows, []table.Cell{table.Text(input), table.Text(part), table.Text(sum)})
	return nil
}

func (v *provenance) hashFile(path string) error {
	return v.hash(filepath.Base(path), "file", func(w io.Writer) error {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		_, err = io.Copy(w, f)
		return err
	})
}

// hashPrograms hashes the files that the commands of exec: methods name.
func (v *provenance) hashPrograms(jobs []job) error {
	for _, j := range jobs {
		for _, path := range app.ProgramFiles(j.entrant.Name) {
			if v.hashed[path+"\x00"] {
				continue
			}
			v.hashed[path+"\x00"] = true
			if err := v.hashFile(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// hashRecordings hashes each part as Export writes it, so that anyone can check it.
func (v *provenance) hashRecordings(ctx context.Context, p *project.Project, progress site.Progress, recordings ...project.Recording) error {
	for _, r := range recordings {
		if v.hashed[v.folder+r.Name] {
			continue
		}
		v.hashed[v.folder+r.Name] = true
		for _, part := range project.Exports {
			if part == "truth" && !r.HasTruth || part == "odometry" && !r.HasOdometry {
				continue
			}
			if err := v.hash(v.folder+r.Name, part, func(w io.Writer) error { return p.Export(ctx, w, r, part, progress) }); err != nil {
				return err
			}
		}
		layout, err := p.LayoutOf(r)
		if err != nil {
			return err
		}
		v.hashes = append(v.hashes, fmt.Sprint(layout.Floor(), layout.Walls))
		if len(layout.Outline)+len(layout.Doors)+len(layout.Obstacles) > 0 {
			v.hashes = append(v.hashes, fmt.Sprint(layout.Outline, layout.Doors, layout.Obstacles))
		}
	}
	return nil
}

// recordingsOf lists what a job reads.
func recordingsOf(j job) []project.Recording {
	all := []project.Recording{j.Recording}
	if j.Baseline != nil {
		all = append(all, *j.Baseline)
	}
	return append(all, j.Training...)
}

func (v *provenance) section() report.Section {
	quoted := make([]string, len(v.words))
	for i, word := range v.words {
		quoted[i] = shellWord(word)
	}
	s := report.Section{
		Heading: "To reproduce this",
		Facts: []report.Fact{
			{Name: "Version", Value: buildName()},
			{Name: "Seed", Value: v.seeds},
			{Name: "Hash of all the data", Value: fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(strings.Join(v.hashes, "\n"))))},
		},
		Command: strings.Join(quoted, " "),
		Tables:  []table.Table{v.inputs},
	}
	if len(v.parameters.Rows) > 0 {
		s.Tables = []table.Table{v.parameters, v.inputs}
	}
	return s
}

// shellWord quotes a word for a POSIX shell, if it needs that.
func shellWord(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.,:/=%+"
	if word != "" && strings.Trim(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// buildName returns the version and, if the build knows it, the commit.
func buildName() string {
	name := "Shadowfix " + app.Version
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return name
	}
	for _, s := range info.Settings {
		if s.Key == "vcs.revision" {
			name += fmt.Sprintf(", commit %.12s", s.Value)
		} else if s.Key == "vcs.modified" && s.Value == "true" {
			name += " with changes"
		}
	}
	return name
}
