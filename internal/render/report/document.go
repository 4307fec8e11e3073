// Package report writes a document as one self-contained HTML file or as a PDF.
// What goes into a report is for package app to say.
package report

import (
	"bytes"
	"image"
	"image/png"

	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/table"
)

// Document is a report. All its text is plain, and stays so in every format.
type Document struct {
	Title, Subtitle string
	Sections        []Section
}

// Section is a heading and then each of its parts, in this order.
type Section struct {
	Heading string
	// NewPage starts the section on a page of its own.
	NewPage bool
	// Verdict stands out in a box, unless its text is empty.
	Verdict    Verdict
	Paragraphs []string
	Warnings   []string
	Facts      []Fact
	// Command is a line for a shell.
	Command  string
	Pictures []Picture
	Tables   []table.Table
	Figures  []chart.Figure
	// Signatures label lines to sign on, side by side.
	Signatures []string
}

// Verdict is a finding in a few words, and a sentence on it.
type Verdict struct {
	Good         bool
	Text, Detail string
}

// Fact is a name and its value.
type Fact struct{ Name, Value string }

// Picture is an image as wide as the page.
type Picture struct {
	image.Image
	Caption string
}

func (p Picture) png() ([]byte, error) {
	var file bytes.Buffer
	err := png.Encode(&file, p.Image)
	return file.Bytes(), err
}

func written(f chart.Figure, format string) ([]byte, error) {
	var file bytes.Buffer
	f.Size = chart.Size{} // as wide as the page
	err := f.Write(&file, format)
	return file.Bytes(), err
}
