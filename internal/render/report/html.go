package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"shadowfix/internal/render/chart"
)

//go:embed report.html
var pageText string

// Figures go in as images, in which a browser runs nothing.
var page = template.Must(template.New("report").Funcs(template.FuncMap{
	"svg": func(f chart.Figure) (template.URL, error) {
		file, err := written(f, "svg")
		return dataURL("image/svg+xml", file), err
	},
	"png": func(p Picture) (template.URL, error) {
		file, err := p.png()
		return dataURL("image/png", file), err
	},
}).Parse(pageText))

func dataURL(kind string, file []byte) template.URL {
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(file))
}

// WriteHTML writes one file that needs no other, and has no script.
func (d Document) WriteHTML(w io.Writer) error { return page.Execute(w, d) }
