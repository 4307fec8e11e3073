package camera

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
	"shadowfix/vision/bind"
)

// Candidate is a node that a marker could stand for.
type Candidate struct {
	site.Node
	Heard bool
}

// Candidates lists the nodes that no marker stands for: first those that are
// heard on any of the links, and then the site's other mounted ones.
func Candidates(layout site.Layout, bindings bind.Bindings, links []linkhealth.Link) (all []Candidate) {
	listed := map[string]bool{}
	for _, b := range bindings {
		listed[site.Key(b.Node)] = true
	}
	heard, index := linkhealth.UnknownNodes(links, site.Layout{}), site.NewIndex(layout.Nodes)
	slices.SortStableFunc(heard, func(a, b site.Node) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), len(a.ID)-len(b.ID), cmp.Compare(a.ID, b.ID))
	})
	for i, n := range slices.Concat(heard, layout.Mounted().Nodes) {
		if own := index.Find(n.ID); own >= 0 {
			n = layout.Nodes[own]
		}
		if !listed[site.Key(n.ID)] {
			listed[site.Key(n.ID)], all = true, append(all, Candidate{n, i < len(heard)})
		}
	}
	return all
}

// AntennaID returns the id that readings give the antenna on a port. The port
// is a number, or with several readers a reader's name and a number, as in
// east:2. The id of one of the site's antennas is taken as it is.
func AntennaID(p *project.Project, port string) (string, error) {
	port = strings.TrimSpace(port)
	if layout := p.Layout().Mounted(); layout.Find(port) >= 0 {
		return port, nil
	}
	colon := strings.LastIndexByte(port, ':')
	number, err := strconv.ParseUint(port[colon+1:], 10, 16)
	if err != nil || number == 0 {
		return "", fmt.Errorf("the port is the number of the reader's socket that the antenna's cable goes to, such as 2, not %q", port)
	}
	if port = port[:colon+1] + strconv.FormatUint(number, 10); colon >= 0 {
		return port, nil
	}
	addresses, err := live.Readers(p)
	var names []string
	for _, address := range addresses {
		if form, err := live.ReaderFormOf(address); err == nil {
			names = append(names, form.Options["name"])
		}
	}
	switch {
	case len(names) == 0 || slices.Contains(names, ""):
		return port, err
	case len(names) > 1:
		return "", fmt.Errorf("the project has several readers, so say which one: %s:%s or %s:%[2]s", names[0], port, names[1])
	}
	return names[0] + ":" + port, nil
}
