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
	words      []string
	seed       uint64
	parameters table.Table
	// inputs has a row for each hash.
	inputs table.Table
	hashes []string
	hashed map[string]bool
}

func newProvenance(command string, seed uint64) *provenance {
	return &provenance{
		words: []string{"shadowfix", command}, seed: seed, hashed: map[string]bool{},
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
	v.flag("seed", strconv.FormatUint(v.seed, 10))
	v.flag("device", o.Device)
	v.toggle("smooth", o.Smooth)
	if len(jobs) == 0 {
		v.toggle("no-train", o.NoTraining)
		return
	}
	first := jobs[0]
	if first.Baseline != nil && !slices.ContainsFunc(jobs, func(j job) bool { return j.Baseline == nil || j.Baseline.ID != first.Baseline.ID }) {
		v.flag("baseline", first.Baseline.Name)
	}
	if !slices.ContainsFunc(jobs, func(j job) bool { return !slices.Equal(j.Training, first.Training) }) {
		v.toggle("no-train", len(first.Training) == 0)
		for _, r := range first.Training {
			v.flag("train", r.Name)
		}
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

// hashRecordings hashes each part as Export writes it, so that anyone can check it.
func (v *provenance) hashRecordings(ctx context.Context, p *project.Project, progress site.Progress, recordings ...project.Recording) error {
	for _, r := range recordings {
		if v.hashed[r.Name] {
			continue
		}
		v.hashed[r.Name] = true
		for _, part := range project.Exports {
			if part == "truth" && !r.HasTruth || part == "odometry" && !r.HasOdometry {
				continue
			}
			if err := v.hash(r.Name, part, func(w io.Writer) error { return p.Export(ctx, w, r, part, progress) }); err != nil {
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
			{Name: "Seed", Value: strconv.FormatUint(v.seed, 10)},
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
