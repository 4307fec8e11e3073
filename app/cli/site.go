package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// siteFlags is the changes that the site command was asked for.
type siteFlags struct {
	nodes, area string
	add         bool
	outline     string
	doors       []string
	obstacles   []string
	walls       []string
	zones       []string
	remove      []string
	plan        planFlags
	nodesFile   inputFile
}

func siteCommand() *cobra.Command {
	var f siteFlags
	cmd := &cobra.Command{
		Use: "site PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short: "Create a project, or show and change its nodes, floor, doors, walls, zones and floor plan",
		Long: "Site creates PROJECT if need be, makes the changes asked for, and describes the site.\n" +
			"Recordings keep the layout that they were made with.",
		Example: `  shadowfix site room.shadowfix --nodes nodes.csv --area 0,0,8.2,8
  shadowfix site room.shadowfix --wall 4,0,4,3 --zone 'Coins=0,0,2,0,2,3,0,3'
  shadowfix site room.shadowfix --outline 0,0,8,0,8,3,4,3,4,6,0,6 --door 5,0,6,0 --obstacle 2,2,3,2,3,3,2,3
  shadowfix site room.shadowfix --plan plan.png --plan-scale 0.03 --plan-corner 0,8
  shadowfix site room.shadowfix --plan floors.pdf --plan-page 2 --plan-scale 1:100
  shadowfix site room.shadowfix --plan floor.dxf --outline-at 1,4 --obstacle-at 2.7,2.7 --plan-walls A-WALL
  shadowfix site next.shadowfix --plan-from room.shadowfix`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.nodes, "nodes", "", "replace the nodes with those in `FILE`, with columns id,kind,x,y,z, or a total station's or ESPresense-companion's")
	flags.BoolVar(&f.add, "add", false, "with --nodes, keep the nodes that the file does not name")
	flags.StringVar(&f.area, "area", "", "where people can be, as `X0,Y0,X1,Y1` in metres; without one, the nodes' bounds")
	flags.StringVar(&f.outline, "outline", "", "a floor of any shape, as `X,Y,X,Y,...` round its corners, in place of an area")
	flags.StringArrayVar(&f.doors, "door", nil, "add a door, where people come and go, as `X0,Y0,X1,Y1`; may repeat")
	flags.StringArrayVar(&f.obstacles, "obstacle", nil, "add a pillar or a case, as `X,Y,X,Y,...` round its corners; may repeat")
	flags.StringArrayVar(&f.walls, "wall", nil, "add a wall, as `X0,Y0,X1,Y1`; may repeat")
	flags.StringArrayVar(&f.zones, "zone", nil, "add or redraw a zone, as `NAME=X,Y,X,Y,...` round its corners; may repeat")
	flags.StringSliceVar(&f.remove, "remove", nil, "first remove the `area,outline,doors,obstacles,walls,zones,plan`")
	complete(cmd, "remove", removable...)
	f.plan.declare(cmd)
	f.nodesFile.declare(cmd, logfile.OfNodes)
	return cmd
}

func (f *siteFlags) run(cmd *cobra.Command, path string) error {
	if f.nodesFile.preview && f.nodes == "" {
		return wrongCall("--preview shows the file that --nodes names")
	} else if f.nodesFile.preview {
		return f.nodesFile.show(cmd, f.nodes)
	}
	// Everything is read and tried first, so that a bad call leaves no project behind.
	edit, err := f.edit(cmd)
	if err != nil {
		return err
	}
	var trial site.Layout
	var plan floorplan.Plan
	if exists(path) && (f.plan.changes() || f.plan.traces()) {
		if trial, plan, err = storedSite(path); err != nil {
			return err
		}
	}
	if f.removes("plan") {
		plan = floorplan.Plan{}
	}
	if plan, err = f.plan.apply(cmd, plan); err != nil {
		return err
	}
	edit(&trial)
	if err := cmp.Or(f.plan.trace(plan, &trial), trial.Validate()); err != nil {
		return err
	}
	if f.plan.traces() {
		edit = func(l *site.Layout) { *l = trial }
	}
	open := project.JoinOrCreate
	if cmd.Flags().NFlag() == 0 && exists(path) {
		open = project.OpenToRead
	}
	return withProject(open, path, func(p *project.Project) error {
		if cmd.Flags().NFlag() > 0 {
			if err := p.EditLayout(edit); err != nil {
				return err
			}
		}
		if f.plan.changes() || f.removes("plan") {
			if err := p.SetFloorPlan(plan.Stored); err != nil {
				return err
			}
		}
		describeSite(cmd, p)
		if f.plan.changes() {
			describePlan(cmd, plan)
		}
		return nil
	})
}

func (f *siteFlags) edit(cmd *cobra.Command) (func(*site.Layout), error) {
	drawn, err := f.drawn()
	if err == nil && f.nodes != "" {
		drawn.Nodes, err = readInput(cmd, &f.nodesFile, f.nodes, logfile.ReadNodes)
	}
	return func(l *site.Layout) {
		if f.nodes != "" && !f.add {
			l.Nodes = nil
		}
		if f.area != "" || f.outline != "" || f.removes("area") || f.removes("outline") {
			l.Area, l.Outline = drawn.Area, drawn.Outline
		}
		if f.removes("doors") {
			l.Doors = nil
		}
		if f.removes("obstacles") {
			l.Obstacles = nil
		}
		l.Doors, l.Obstacles = addNew(l.Doors, drawn.Doors, sameSegment), addNew(l.Obstacles, drawn.Obstacles, slices.Equal)
		if f.removes("walls") {
			l.Walls = nil
		}
		if f.removes("zones") {
			l.Zones = nil
		}
		l.Nodes, l.Walls, l.Zones = project.MergeNodes(l.Nodes, drawn.Nodes), append(l.Walls, drawn.Walls...), mergeZones(l.Zones, drawn.Zones)
	}, err
}

func describeSite(cmd *cobra.Command, p *project.Project) {
	l, kinds := p.Layout(), map[site.Kind]int{}
	for _, n := range l.Nodes {
		kinds[n.Kind]++
	}
	floor := l.Floor()
	fmt.Fprintf(output(cmd), "%s: nodes %d (antennas %d, tags %d, radios %d), walls %d, zones %d, area %g,%g,%g,%g\n",
		p.Path(), len(l.Nodes), kinds[site.Antenna], kinds[site.Tag], kinds[site.Radio], len(l.Walls), len(l.Zones),
		floor.Min.X, floor.Min.Y, floor.Max.X, floor.Max.Y)
	if len(l.Outline)+len(l.Doors)+len(l.Obstacles) > 0 {
		fmt.Fprintf(output(cmd), "floor: corners %d, doors %d, obstacles %d\n", len(l.Boundary()), len(l.Doors), len(l.Obstacles))
	}
	if planned := len(l.Planned()); planned > 0 {
		fmt.Fprintf(output(cmd), "of the nodes: mounted %d, planned %d\n", len(l.Nodes)-planned, planned)
	}
	warn(cmd, floorplan.OffFloor(l)...)
	if n := len(l.Unplaced()); n > 0 {
		warn(cmd, fmt.Sprintf("%d of the nodes have no position, such as %q", n, l.Unplaced()[0]))
	}
	if link, ok := linkOfNoLength(l.Nodes); ok {
		warn(cmd, fmt.Sprintf("%q and %q are in one place, so nobody can cross a link between them", link.Tx, link.Rx))
	}
}

// linkOfNoLength returns the first two nodes that share a position and a height.
func linkOfNoLength(nodes []site.Node) (site.Link, bool) {
	first := map[string]string{}
	for _, n := range nodes {
		place := fmt.Sprint(n.X, n.Y, n.Z) // as text, under which unknown heights are equal
		if other, ok := first[place]; ok && n.Placed() {
			return site.Link{Tx: other, Rx: n.ID}, true
		}
		first[place] = n.ID
	}
	return site.Link{}, false
}
