// Package dxf reads the model space of a DXF file, text or binary, as lines seen
// from above. It follows Autodesk's DXF Reference.
package dxf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"shadowfix/internal/drawing/linework"
)

// mostNumbers bounds one entity.
const mostNumbers = linework.MaxPoints

var errTooLarge = fmt.Errorf("the drawing has more than %d million lines or %d million points, which is the limit; export one floor, or fewer layers",
	linework.MaxLines/1_000_000, linework.MaxPoints/1_000_000)

// Drawing is what a DXF shows.
type Drawing struct {
	// Lines are in the file's own unit and coordinates, with every block laid out.
	Lines []linework.Line
	// Unit is that unit in metres, or 0 if the file does not state it.
	Unit float64
	// Hidden holds the layers that the file has off or frozen.
	Hidden map[string]bool
	// Skipped counts the entities that are not drawn, by their kind, such as "TEXT".
	Skipped map[string]int
	// Missing names the blocks that the file uses and does not hold, such as external references.
	Missing []string
}

// units gives the metres of each value of $INSUNITS that a building could be drawn in.
var units = map[string]float64{
	"1": 0.0254, "2": 0.3048, "3": 1609.344, "4": 0.001, "5": 0.01, "6": 1, "7": 1000, "9": 0.0000254, "10": 0.9144,
	"13": 1e-6, "14": 0.1, "15": 10, "16": 100, "21": 1200.0 / 3937, "22": 100.0 / 3937, "23": 3600.0 / 3937,
}

type reader struct {
	tags *tags
	Drawing
	section string
	// header holds the first value of each variable.
	header map[string]string
	// layers gives a layer's one name, by any of its spellings and by their upper case.
	layers map[string]string

	model  block
	blocks map[string]*block
	// into is the block that entities go to, or nil for those that are not wanted.
	into *block
	// polyline is the POLYLINE whose vertices are being read.
	polyline *record
	// lines and points count what has been read.
	lines, points int
}

// Read reads a DXF. Errors name the line, and not the file.
func Read(ctx context.Context, file io.Reader) (*Drawing, error) {
	r := &reader{
		tags:    newTags(transform.NewReader(file, unicode.BOMOverride(transform.Nop))),
		Drawing: Drawing{Hidden: map[string]bool{"Defpoints": true}, Skipped: map[string]int{}},
		header:  map[string]string{}, layers: map[string]string{"DEFPOINTS": "Defpoints"}, blocks: map[string]*block{},
	}
	if err := r.read(ctx); err != nil {
		return nil, err
	}
	if err := r.layOut(); err != nil {
		return nil, err
	}
	return &r.Drawing, nil
}

func (r *reader) read(ctx context.Context) error {
	var current record
	var variable string
	for t, sections := r.tags, 0; current.kind != "EOF"; {
		err := t.next()
		switch {
		case errors.Is(err, io.EOF) && current.kind == "ENDSEC" && r.section == "ENTITIES":
			return nil
		case errors.Is(err, io.EOF) && sections == 0:
			return errors.New("it has no section, so it is not a DXF")
		case errors.Is(err, io.EOF):
			return t.locate(t.at-1, errEndsEarly)
		case err != nil:
		case t.code == 0:
			if err = cmp.Or(ctx.Err(), r.finish(&current)); r.section != "" {
				sections++
			}
			current = record{kind: strings.ToUpper(string(t.value)), at: t.at, numbers: current.numbers[:0]}
		case current.kind == "SECTION" && t.code == 9:
			variable = string(t.value)
		case current.kind == "SECTION" && variable != "":
			r.header[variable], variable = string(t.value), ""
		case current.kind == "SECTION" && t.code != 2:
		case shapes[current.kind] != nil || structure[current.kind] || t.code == 67:
			err = current.take(t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// structure is the records that are read and are no shape themselves.
var structure = map[string]bool{"SECTION": true, "LAYER": true, "BLOCK": true, "INSERT": true, "VERTEX": true}

// finish acts on a record whose last pair has been read.
func (r *reader) finish(e *record) error {
	if e.kind == "VERTEX" {
		if r.polyline != nil && !e.flag(frameVertex) {
			if at := e.point(10); len(r.polyline.numbers) <= mostNumbers {
				r.polyline.numbers = append(r.polyline.numbers, number{10, at.X}, number{20, at.Y}, number{42, e.get(42, 0)})
				return nil
			}
			return errTooLarge
		}
		return nil
	}
	if polyline := r.polyline; polyline != nil {
		r.polyline = nil
		if err := r.add(polyline); err != nil {
			return err
		}
	}
	switch {
	case e.kind == "SECTION":
		r.section, r.into, r.Unit = strings.ToUpper(e.name), nil, units[r.header["$INSUNITS"]]
		if r.section == "ENTITIES" {
			r.into = &r.model
		}
	case e.kind == "LAYER" && r.section == "TABLES":
		if name := r.layer(e.name); e.flag(1) || e.get(62, 0) < 0 {
			r.Hidden[name] = true
		}
	case e.kind == "BLOCK":
		r.into = &block{base: e.point(10), external: e.flag(4)}
		r.blocks[strings.ToUpper(e.name)] = r.into
	case e.kind == "ENDBLK" || e.kind == "ENDSEC":
		r.into = nil
	case r.into == nil || e.kind == "SEQEND" || e.get(60, 0) == 1 || r.into == &r.model && e.get(67, 0) == 1:
	case e.kind == "INSERT":
		r.into.inserts = append(r.into.inserts, newInsert(e, r.layer(e.layer)))
		return r.count(0)
	case e.kind == "POLYLINE" && e.flag(meshes):
		r.Skipped["MESH"]++
	case e.kind == "POLYLINE":
		r.polyline = polylineHead(e)
	case shapes[e.kind] != nil:
		return r.add(e)
	case r.into == &r.model && len(r.Skipped) < 100:
		r.Skipped[strings.ToValidUTF8(e.kind[:min(len(e.kind), 30)], "?")]++
	}
	return nil
}

func (r *reader) count(points int) error {
	r.lines, r.points = r.lines+1, r.points+points
	if r.lines > linework.MaxLines || r.points > linework.MaxPoints {
		return errTooLarge
	}
	return nil
}

func (r *reader) add(e *record) error {
	lines, err := shapes[e.kind](e, r.Unit)
	if err != nil {
		return r.tags.locate(e.at, err)
	}
	for _, points := range lines {
		if len(points) < 2 {
			continue
		}
		if err := r.count(len(points)); err != nil {
			return err
		}
		r.into.lines = append(r.into.lines, linework.Line{Layer: r.layer(e.layer), Points: points})
	}
	return nil
}

// layer returns the name of a layer, whose case does not count.
func (r *reader) layer(spelled string) string {
	name, known := r.layers[spelled]
	if !known {
		text := cmp.Or(r.text(spelled), "0")
		key := strings.ToUpper(text)
		name = cmp.Or(r.layers[key], text)
		r.layers[spelled], r.layers[key] = name, name
	}
	return name
}

var (
	escape = regexp.MustCompile(`\\U\+[0-9A-Fa-f]{4}`)
	// eastAsian are the code pages that go by another name than windows-N.
	eastAsian = map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}
)

// text decodes a name: as UTF-8 from AutoCAD 2007 on, and before that by the code page in the header.
func (r *reader) text(raw string) string {
	declared := unicode.UTF8
	page := strings.TrimPrefix(strings.ToUpper(r.header["$DWGCODEPAGE"]), "ANSI_")
	if old, err := htmlindex.Get(cmp.Or(eastAsian[page], "windows-"+page)); err == nil && r.header["$ACADVER"] < "AC1021" {
		declared = old
	}
	text, _ := declared.NewDecoder().String(raw)
	return escape.ReplaceAllStringFunc(text, func(s string) string {
		code, _ := strconv.ParseUint(s[3:], 16, 16)
		return string(rune(code))
	})
}
