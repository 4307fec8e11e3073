package camera

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/render/formula"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
	"shadowfix/vision/sheet"
)

var savedBindings = project.Setting[bind.Bindings]{Key: "marker-bindings"}

// Bind ties markers to nodes, in place of their earlier bindings. An empty node frees its marker.
func Bind(p *project.Project, bindings ...bind.Binding) error {
	for _, b := range bindings {
		if b.Node != "" {
			if err := (site.Layout{Nodes: []site.Node{{ID: b.Node, Kind: b.Kind}}}).Validate(); err != nil {
				return err
			}
		}
	}
	return savedBindings.Update(p, func(all *bind.Bindings) {
		for _, b := range bindings {
			*all = all.With(b)
		}
	})
}

// ReadBindings reads a table with the columns marker and node, and if wanted
// kind and the offset dx, dy, dz.
func ReadBindings(path string) (all bind.Bindings, err error) {
	columns := []logfile.Column{
		{Name: "marker", Aliases: []string{"markerid", "aruco", "arucoid"}, Quantity: logfile.Number},
		{Name: "node", Aliases: []string{"nodeid", "epc", "tag", "mac", "id"}, Optional: true},
		{Name: "kind", Aliases: []string{"type"}, Optional: true},
		{Name: "dx", Quantity: logfile.Length, Optional: true}, {Name: "dy", Quantity: logfile.Length, Optional: true}, {Name: "dz", Quantity: logfile.Length, Optional: true},
	}
	err = logfile.Table(path, columns, func(r logfile.Row) error {
		b, err := bindingIn(r)
		if err != nil || b.Node == "" {
			return err
		}
		if with := all.With(b); len(with) > len(all) {
			all = with
			return nil
		}
		return fmt.Errorf("marker %d or node %q is bound in an earlier row too", b.Marker, b.Node)
	})
	if err == nil && len(all) == 0 {
		err = fmt.Errorf("%s binds no marker to a node: it needs the columns marker and node", path)
	}
	return all, err
}

func bindingIn(r logfile.Row) (b bind.Binding, err error) {
	b = bind.Binding{Node: strings.TrimSpace(r.Text("node")), Kind: cmp.Or(site.Kind(strings.ToLower(r.Text("kind"))), site.Tag)}
	if b.Marker, err = markerID(r.Number("marker")); err != nil {
		return b, err
	}
	if !slices.Contains(site.Kinds, b.Kind) {
		return b, fmt.Errorf("kind %q is none of antenna, tag and radio", b.Kind)
	}
	var offset geom.JSON
	for name, part := range map[string]*float64{"dx": &offset.X, "dy": &offset.Y, "dz": &offset.Z} {
		if v := r.Number(name); site.Known(v) {
			*part, b.Offset = v, &offset
		}
	}
	return b, nil
}

// WriteBindings writes a table that ReadBindings reads.
func WriteBindings(w io.Writer, all bind.Bindings) error {
	rows := [][]string{{"marker", "node", "kind", "dx", "dy", "dz"}}
	for _, b := range all {
		row := []string{strconv.Itoa(b.Marker), formula.Escape(b.Node), string(b.Kind), "", "", ""}
		if b.Offset != nil {
			for i, v := range [3]float64{b.Offset.X, b.Offset.Y, b.Offset.Z} {
				row[3+i] = strconv.FormatFloat(v, 'f', -1, 64)
			}
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// MarkerLabels returns what to print on the sheet of each bound marker.
func MarkerLabels(all bind.Bindings) map[int]string {
	labels := map[int]string{}
	for _, b := range all {
		labels[b.Marker] = string(b.Kind) + " " + b.Node
	}
	return labels
}

// PrintMarkers writes a kit of markers as a PDF.
func PrintMarkers(path string, kit sheet.Kit) error {
	if err := kit.Validate(); err != nil {
		return app.Mistake(err)
	}
	return app.WriteFile(path, kit.Write)
}
