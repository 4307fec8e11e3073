// Package pdfpage makes a picture of one page of a PDF, with PDFium compiled to WebAssembly.
//
// PDFium runs in a second process of this same program. WebAssembly cannot be
// interrupted without running three times slower, and while it runs it holds up
// Go's garbage collector, and with that the window. A process can be ended, and
// gives back the memory that compiling PDFium takes.
package pdfpage

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

const (
	// rendererVariable is set in the environment of the second process.
	rendererVariable = "SHADOWFIX_PDF_RENDERER"
	patience         = 2 * time.Minute
)

// Page is one page of a PDF.
type Page struct {
	// PNG is its picture, and Pixel the side of a pixel on the paper, in metres.
	PNG   []byte
	Pixel float64
	Blank bool
	// Count is how many pages the file has. It is set even if this one could not be drawn.
	Count int
}

type request struct {
	PDF    []byte
	Number int
}

type reply struct {
	Page
	Problem string
}

// The second process starts here, so that any program that has this package can be it.
func init() {
	if os.Getenv(rendererVariable) == "" {
		return
	}
	var asked request
	var answer reply
	if gob.NewDecoder(os.Stdin).Decode(&asked) != nil {
		os.Exit(1)
	}
	if err := draw(asked, &answer.Page); err != nil {
		answer.Problem = err.Error()
	}
	if gob.NewEncoder(os.Stdout).Encode(answer) != nil {
		os.Exit(1)
	}
	os.Exit(0)
}

// Prepare compiles PDFium if this machine has not yet, which takes longer than
// drawing a page. Call it while the user is still choosing a file.
func Prepare(ctx context.Context) {
	_, _ = inSecondProcess(ctx, nil, 0) // Render will meet any fault again, and report it
}

// Render draws the page of that number, counted from one. An error reads on
// from the file's name, as in "is damaged".
func Render(ctx context.Context, pdf []byte, number int) (Page, error) {
	damaged := make(chan bool, 1)
	go func() { damaged <- hasDamagedStream(pdf) }()
	page, err := inSecondProcess(ctx, pdf, number)
	if <-damaged && ctx.Err() == nil {
		return Page{}, errors.New("is damaged, so parts of it would be missing; ask for a new copy")
	}
	return page, err
}

// turn lets one second process run at a time, so that two never compile PDFium at once.
var turn = make(chan struct{}, 1)

func inSecondProcess(ctx context.Context, pdf []byte, number int) (Page, error) {
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return Page{}, ctx.Err()
	}
	self, err := os.Executable()
	var asked bytes.Buffer
	if err = errors.Join(err, gob.NewEncoder(&asked).Encode(request{pdf, number})); err != nil {
		return Page{}, fmt.Errorf("could not be drawn: %w", err)
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	renderer := exec.CommandContext(limited, self)
	renderer.Env, renderer.Stdin = append(os.Environ(), rendererVariable+"=1"), &asked
	output, err := renderer.Output()
	var answer reply
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(output)).Decode(&answer)
	}
	switch {
	case ctx.Err() != nil:
		return Page{}, ctx.Err()
	case err != nil && limited.Err() != nil:
		return Page{}, fmt.Errorf("takes more than %.0f minutes to draw, which is the limit; export the page as a PNG", patience.Minutes())
	case err != nil:
		return Page{}, fmt.Errorf("could not be drawn: %w", err)
	case answer.Problem != "":
		return answer.Page, errors.New(answer.Problem)
	}
	return answer.Page, nil
}
