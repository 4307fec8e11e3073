package logfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// companionFormat is the config.yaml of ESPresense-companion. Only its nodes and
// floors are looked at; the rest may hold a password.
var companionFormat = format{
	name: "espresense-companion", title: "ESPresense-companion's configuration",
	matches: func(f *file) bool { return slices.ContainsFunc(f.Head, companionKey.Match) },
	nodes:   companionNodes,
}

var (
	companionKey = regexp.MustCompile(`^ *["']?(?:nodes|floors|mqtt)["']? *:\s*(?:$|[#\[{&])`)
	notSlug      = regexp.MustCompile(`[^\pL\d]+`)
)

// maxConfiguration is in bytes. That of a large house has 20 kB.
const maxConfiguration = 2 << 20

type companionName struct{ ID, Name string }

// id is what a node calls itself in its topics: by default its name in lower case, with underscores.
func (n companionName) id() string {
	return cmp.Or(cell.Text([]byte(n.ID)), strings.Trim(notSlug.ReplaceAllString(strings.ToLower(cell.Text([]byte(n.Name))), "_"), "_"))
}

type companionFloor struct {
	companionName `yaml:",inline"`
	Bounds        [][]float64
}

type companionNode struct {
	companionName       `yaml:",inline"`
	Point               []*float64
	Floors              []string
	Enabled, Stationary *bool
}

type companionConfig struct {
	Map struct {
		FlipY *bool `yaml:"flip_y"`
	}
	Floors []companionFloor
	Nodes  []yaml.Node
}

func isOff(setting *bool) bool { return setting != nil && !*setting }

func companionNodes(f *file) ([]site.Node, error) {
	var text []byte
	for line, ok := f.Next(); ok; line, ok = f.Next() {
		if text = append(append(text, line...), '\n'); len(text) > maxConfiguration {
			return nil, fmt.Errorf("%s is larger than a configuration's limit of %d MiB", f.Name, maxConfiguration>>20)
		}
	}
	var config companionConfig
	if err := cmp.Or(f.Err, yamlFault(f, yaml.Unmarshal(text, &config))); err != nil {
		return nil, err
	}
	floors, base, err := config.choose(f)
	if err != nil {
		return nil, err
	}
	var list nodeList
	for _, entry := range config.Nodes {
		var n companionNode
		if err := entry.Decode(&n); err != nil {
			return nil, yamlFault(f, err)
		}
		switch {
		case floors != nil && len(n.Floors) > 0 && !slices.ContainsFunc(n.Floors, func(id string) bool { return slices.Contains(floors, strings.ToLower(id)) }):
		case isOff(n.Enabled) || isOff(n.Stationary):
			f.Warn("node %q is switched off or not stationary, and was left out", n.id())
		default:
			node, err := n.node(base)
			if err = cmp.Or(err, list.add(node, entry.Line)); err != nil {
				return nil, fmt.Errorf("%s line %d: %w", f.Name, entry.Line, err)
			}
		}
	}
	if isOff(config.Map.FlipY) {
		f.Warn("its y runs down the map and ours runs up, so the nodes are shown mirrored")
	}
	return list.nodes, nil
}

func (n companionNode) node(base float64) (site.Node, error) {
	at := []float64{site.Unknown, site.Unknown, site.Unknown}
	if id := n.id(); id == "" || len(id) > site.MaxIDLength {
		return site.Node{}, fmt.Errorf("a node must have a name or an id of up to %d bytes", site.MaxIDLength)
	}
	if len(n.Point) == 1 || len(n.Point) > 3 || slices.ContainsFunc(n.Point, func(v *float64) bool { return v == nil || !Length.Usual(*v) }) {
		return site.Node{}, fmt.Errorf("the point of node %q is not [x, y, z]", n.id())
	}
	for i, v := range n.Point {
		at[i] = *v
	}
	return site.Node{ID: n.id(), Kind: site.Radio, X: at[0], Y: at[1], Z: at[2] - base}, nil
}

// choose returns the ids of the floors that the user wants, or nil for all, and
// the height of the lowest of them.
func (c companionConfig) choose(f *file) (chosen []string, base float64, err error) {
	var all []string
	for _, floor := range c.Floors {
		all = append(all, strings.ToLower(floor.id()))
	}
	for _, name := range f.o.Only {
		i := slices.IndexFunc(c.Floors, func(floor companionFloor) bool {
			return strings.EqualFold(floor.id(), name) || strings.EqualFold(floor.Name, name)
		})
		if i < 0 {
			return nil, 0, fmt.Errorf("%s has no floor %q; it has %s", f.Name, name, listed(all))
		}
		if bounds := c.Floors[i].Bounds; len(bounds) > 0 && len(bounds[0]) == 3 && site.Known(bounds[0][2]) && (chosen == nil || bounds[0][2] < base) {
			base = bounds[0][2]
		}
		chosen = append(chosen, all[i])
	}
	if chosen == nil && len(all) > 1 {
		f.Warn("it has the floors %s, whose nodes were all put on one; a project is one floor, so take only one of them", listed(all))
	}
	return chosen, base, nil
}

var goWords = regexp.MustCompile("cannot unmarshal !!\\w+ (`.*` )?into .*")

// yamlFault names the file, and rids the error of Go's words.
func yamlFault(f *file, err error) error {
	if err == nil {
		return nil
	}
	text, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(err.Error(), "yaml: "), "unmarshal errors:\n  "), "\n")
	if !strings.HasPrefix(text, "line ") {
		text = "cannot be read as YAML: " + text
	}
	return fmt.Errorf("%s %s", f.Name, goWords.ReplaceAllString(text, "the value ${1}is not of the kind that belongs there"))
}
