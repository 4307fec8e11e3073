package report

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/table"
)

var names = []string{"<script>alert(1)</script>", "=SUM(A1)", `a (b\) c`, "Главный зал", "Αίθουσα", "東の展示室", "전시실"}

func document() Document {
	nodes := table.Table{Title: names[0], Columns: []table.Column{{Title: "Node"}, {Title: "Number"}}}
	for i := range 120 {
		nodes.Rows = append(nodes.Rows, []table.Cell{table.Text(names[i%len(names)]), table.Number(1000 + i)})
	}
	figure := chart.Trends(names[0], "y", []string{"1"}, []chart.Trend{{Name: names[0], Steps: []chart.Spread{{Middle: 1, High: 2}}}})
	return Document{Title: names[0], Subtitle: "قاعة العرض 3 and אולם", Sections: []Section{{
		Heading: names[0], Paragraphs: []string{strings.Repeat("word ", 300), strings.Repeat("w", 900)}, Warnings: names[:1],
		Facts: []Fact{{names[0], names[0]}}, Command: names[0],
		Pictures: []Picture{{image.NewGray(image.Rect(0, 0, 40, 4)), names[0]}}, Tables: []table.Table{nodes}, Figures: []chart.Figure{figure},
	}}}
}

func TestHTMLStandsAloneAndKeepsTextAsText(t *testing.T) {
	var file strings.Builder
	if err := document().WriteHTML(&file); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(file.String(), "<script") || !strings.Contains(file.String(), "<td>&lt;script&gt;alert(1)&lt;/script&gt;</td>") {
		t.Error("a name became markup, or was lost")
	}
	if got := fmt.Sprint(regexp.MustCompile(`(src|href)="[^/]*`).FindAllString(file.String(), -1)); got != `[src="data:image src="data:image]` {
		t.Errorf("it refers to %s", got)
	}
}

func TestPDFKeepsEveryScriptAndEveryRow(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext, of poppler-utils, is not installed")
	}
	var file bytes.Buffer
	if _, err := document().WritePDF(&file); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.ArtifactDir(), "report.pdf")
	if err := os.WriteFile(path, file.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("pdftotext", "-layout", path, "-").CombinedOutput()
	text := string(out)
	if err != nil || strings.Contains(text, "Syntax") {
		t.Fatal(err, text)
	}
	for i := range 120 {
		if row := regexp.QuoteMeta(names[i%len(names)]) + fmt.Sprintf(" +%d\n", 1000+i); !regexp.MustCompile(row).MatchString(text) {
			t.Errorf("no row matches %s", row)
		}
	}
	if words, letters, heads := strings.Count(text, "word"), strings.Count(text, "w"), strings.Count(text, "Number"); words != 300 || letters != 1200 || heads < 3 {
		t.Errorf("%d words, %d letters and %d rows of titles", words, letters, heads)
	}
}

func TestPDFSaysWhatItCannotDraw(t *testing.T) {
	warnings, err := Document{Title: "hall \U0010FFF0"}.WritePDF(new(bytes.Buffer))
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "hall") {
		t.Errorf("got %q, %v", warnings, err)
	}
}
