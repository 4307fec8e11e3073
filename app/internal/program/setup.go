package program

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"

	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/trackers"
)

// setupMessage is the first line of a program's input.
type setupMessage struct {
	Type    string `json:"type"`
	Version int    `json:"version"`
	Nodes   []node `json:"nodes"`
	// Area, and each wall and door, is x0, y0, x1, y1.
	Area      [4]float64      `json:"area"`
	Outline   [][2]float64    `json:"outline"`
	Obstacles [][][2]float64  `json:"obstacles"`
	Walls     [][4]float64    `json:"walls"`
	Doors     [][4]float64    `json:"doors"`
	Params    trackers.Values `json:"params"`
	Seed      uint64          `json:"seed"`
	Device    string          `json:"device,omitempty"`
	Baseline  *string         `json:"baseline"`
	Training  []training      `json:"training"`
}

type node struct {
	ID   string    `json:"id"`
	Kind site.Kind `json:"kind"`
	X    number    `json:"x"`
	Y    number    `json:"y"`
	Z    number    `json:"z"`
}

type training struct {
	Name     string `json:"name"`
	Readings string `json:"readings"`
	Truth    string `json:"truth"`
	Nodes    []node `json:"nodes"`
}

// number is null when unknown.
type number float64

func (n number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(n)), nil }

// setupLine writes the baseline and the training into dir, and returns the line that names them.
func setupLine(ctx context.Context, dir string, s trackers.Setup) ([]byte, error) {
	floor := s.Layout.Floor()
	m := setupMessage{
		Type: "setup", Version: 1, Nodes: nodesOf(s.Layout), Area: ends(site.Segment{A: floor.Min, B: floor.Max}),
		Outline: corners(s.Layout.Outline), Obstacles: each(s.Layout.Obstacles, corners), Walls: each(s.Layout.Walls, ends), Doors: each(s.Layout.Doors, ends),
		Params: maps.Clone(s.Params), Seed: s.Seed, Device: s.Device, Training: []training{},
	}
	delete(m.Params, timeout.Name)
	if s.Baseline != nil {
		m.Baseline = new(filepath.Join(dir, "baseline.csv"))
		if err := writeReadings(ctx, *m.Baseline, s.Baseline, s.Layout); err != nil {
			return nil, err
		}
	}
	for i, t := range s.Training {
		stem := filepath.Join(dir, fmt.Sprint("training-", i+1))
		files := training{t.Name, stem + ".csv", stem + "-truth.csv", nodesOf(t.Layout)}
		err := errors.Join(writeReadings(ctx, files.Readings, t.Readings, t.Layout),
			writeFile(files.Truth, func(w io.Writer) error { return logfile.WriteTruth(w, t.Truth, site.Clock{}) }))
		if err != nil {
			return nil, err
		}
		m.Training = append(m.Training, files)
	}
	line, err := json.Marshal(m)
	return append(line, '\n'), err
}

// each never returns nil, so that a program gets an empty list and not null.
func each[T, U any](from []T, convert func(T) U) []U {
	to := make([]U, len(from))
	for i, v := range from {
		to[i] = convert(v)
	}
	return to
}

func nodesOf(l site.Layout) []node {
	return each(l.Nodes, func(n site.Node) node { return node{n.ID, n.Kind, number(n.X), number(n.Y), number(n.Z)} })
}

func ends(s site.Segment) [4]float64 { return [4]float64{s.A.X, s.A.Y, s.B.X, s.B.Y} }

func corners(g site.Polygon) [][2]float64 {
	return each(g, func(p site.Point) [2]float64 { return [2]float64{p.X, p.Y} })
}

// speller gives each node the spelling of the site, which readers vary.
type speller struct {
	nodes []site.Node
	index *site.Index
}

func newSpeller(l site.Layout) speller { return speller{l.Nodes, site.NewIndex(l.Nodes)} }

func (s speller) id(heard string) string {
	if i := s.index.Find(heard); i >= 0 {
		return s.nodes[i].ID
	}
	return heard
}

// writeReadings writes the possible readings, with times in seconds and ids as updates spell them.
func writeReadings(ctx context.Context, path string, readings site.Stream, l site.Layout) error {
	spell := newSpeller(l)
	var kept []site.Reading
	tidy := func(each func([]site.Reading) error) error {
		return readings(func(batch []site.Reading) error {
			kept = kept[:0]
			for _, r := range batch {
				if r.Possible() {
					r.Tx, r.Rx = spell.id(r.Tx), spell.id(r.Rx)
					kept = append(kept, r)
				}
			}
			return each(kept)
		})
	}
	return writeFile(path, func(w io.Writer) error { return logfile.WriteReadings(ctx, w, tidy, site.Clock{}, "") })
}

func writeFile(path string, write func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}
