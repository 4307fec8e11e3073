package report

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"strconv"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// An A4 page, in points.
const (
	pageWidth, pageHeight = 595.28, 841.89
	margin                = 50.0
	textWidth             = pageWidth - 2*margin
	lastLine              = pageHeight - 60
	fontFamily            = "sans"
)

// sheet lays a document out from the top of one page after another.
type sheet struct {
	pdf *fpdf.Fpdf
	// y is the top of the room that is left.
	y float64
	// heading waits for what follows it, so that it never ends a page.
	heading string
	images  int
	// undrawn is text with a letter that no font has.
	undrawn []string
}

// WritePDF writes A4 pages. Text that no font on this computer can draw is
// still there to search and copy, and a warning names it.
func (d Document) WritePDF(w io.Writer) (warnings []string, err error) {
	s := &sheet{pdf: fpdf.New("P", "pt", "A4", "")}
	s.pdf.SetTitle(d.Title, true)
	s.pdf.SetCreator("Shadowfix", true)
	s.pdf.SetAutoPageBreak(false, 0)
	s.pdf.AddUTF8FontFromBytes(fontFamily, "", bytes.Clone(liberationsansregular.TTF))
	s.pdf.AddUTF8FontFromBytes(fontFamily, "B", bytes.Clone(liberationsansbold.TTF))
	s.pdf.SetFooterFunc(func() {
		number := strconv.Itoa(s.pdf.PageNo())
		s.write(margin, lastLine+20, s.wrap(d.Title, caption, textWidth-40)[0], caption)
		s.write(pageWidth-margin-s.width(number, caption), lastLine+20, number, caption)
	})
	s.newPage()
	s.paragraph(d.Title, title, 0)
	s.paragraph(d.Subtitle, subtitle, 0)
	for _, section := range d.Sections {
		s.section(section)
	}
	if len(s.undrawn) > 0 {
		warnings = []string{fmt.Sprintf("No font on this computer can draw %q, so the PDF shows boxes for it. Install a font for that script, such as Noto, and write it again.", s.undrawn[0])}
	}
	return warnings, s.pdf.Output(w)
}

func (s *sheet) newPage() {
	s.pdf.AddPage()
	s.y = margin
}

// need makes sure of that much room, after the heading if one is waiting. It
// reports whether it turned the page.
func (s *sheet) need(height float64) (turned bool) {
	if s.heading != "" {
		s.y += heading.size
		height += heading.leading() + 8
	}
	if turned = s.y+height > lastLine; turned {
		s.newPage()
	}
	if s.heading != "" {
		s.write(margin, s.y, s.wrap(s.heading, heading, textWidth)[0], heading)
		s.y += heading.leading()
		s.rule()
		s.y, s.heading = s.y+8, ""
	}
	return turned
}

func (s *sheet) rule() {
	s.pdf.SetDrawColor(205, 210, 218)
	s.pdf.SetLineWidth(0.5)
	s.pdf.Line(margin, s.y, pageWidth-margin, s.y)
}

func (s *sheet) section(section Section) {
	if section.NewPage {
		s.newPage()
	}
	if s.heading = section.Heading; section.Verdict.Text != "" {
		s.verdict(section.Verdict)
	}
	// A heading and a few lines of text stay with the picture or table that they lead to.
	lead := 3 * body.leading() * float64(len(section.Paragraphs))
	if len(section.Pictures) > 0 {
		size := section.Pictures[0].Bounds().Size()
		s.need(lead + textWidth*float64(size.Y)/float64(size.X) + 2*caption.leading())
	} else if len(section.Tables) > 0 {
		s.need(lead + 6*cell.leading())
	}
	for _, text := range section.Paragraphs {
		s.paragraph(text, body, 0)
	}
	for _, text := range section.Warnings {
		s.paragraph("Note: "+text, body, 10)
	}
	if len(section.Facts) > 0 {
		s.facts(section.Facts)
	}
	if section.Command != "" {
		s.paragraph(section.Command, cell, 0)
	}
	for _, p := range section.Pictures {
		file, err := p.png()
		s.picture(file, err, p.Caption, textWidth)
	}
	for _, t := range section.Tables {
		s.table(t)
	}
	for _, f := range section.Figures {
		file, err := written(f, "png")
		s.picture(file, err, f.Title, 0.8*textWidth)
	}
	if len(section.Signatures) > 0 {
		s.signatures(section.Signatures)
	}
}

// paragraph writes wrapped text. An indented one gets a bar in its margin.
func (s *sheet) paragraph(text string, st style, indent float64) {
	for _, line := range s.wrap(text, st, textWidth-indent) {
		s.need(st.leading())
		if indent > 0 {
			s.pdf.SetFillColor(230, 159, 0)
			s.pdf.Rect(margin, s.y, 3, st.leading(), "F")
		}
		s.write(margin+indent, s.y, line, st)
		s.y += st.leading()
	}
	s.y += 6
}

func (s *sheet) picture(file []byte, err error, text string, width float64) {
	var size image.Config
	if err == nil {
		size, _, err = image.DecodeConfig(bytes.NewReader(file))
	}
	if err != nil {
		s.pdf.SetError(err)
		return
	}
	height := width * float64(size.Height) / float64(size.Width)
	s.need(height + 2*caption.leading())
	s.images++
	name, options := strconv.Itoa(s.images), fpdf.ImageOptions{ImageType: "png"}
	s.pdf.RegisterImageOptionsReader(name, options, bytes.NewReader(file))
	s.pdf.ImageOptions(name, margin, s.y, width, height, false, options, 0, "")
	s.y += height + 3
	s.paragraph(text, caption, 0)
}
