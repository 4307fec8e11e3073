package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// planCall is what the plan command was asked for.
type planCall struct {
	tags, antennas, radios     int
	apply, noBaseline, asBuilt bool
	picture, cells, sheet      string
	format                     tableFormat
}

func planCommand() *cobra.Command {
	var c planCall
	cmd := &cobra.Command{
		Use: "plan PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short: "Predict the error and the blind spots of the site, and propose where further nodes should go",
		Long: "Plan predicts how well the shadow method will follow one walker over the floor, from the\n" +
			"site alone. The first row is the site as it is, and each further row adds a proposed node.\n" +
			"If the project has a baseline, mounted nodes have only the links that it heard.\n" +
			"With --antennas and --tags together, an outline is enough: it proposes a whole layout.",
		Example: `  shadowfix plan room.shadowfix --map coverage.png
  shadowfix plan room.shadowfix --tags 8
  shadowfix plan room.shadowfix --antennas 4 --tags 24 --apply --sheet mounting.pdf
  shadowfix plan room.shadowfix --as-built`,
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, kind := range site.Kinds {
				if n := c.request()[kind]; n < 0 || n > plan.MaxProposals {
					return wrongCall("--%ss takes 0 to %d, not %d", kind, plan.MaxProposals, n)
				}
			}
			if err := study.CheckReportPath(c.sheet); c.sheet != "" && err != nil {
				return err
			}
			open := project.OpenToRead
			if c.apply {
				if c.tags+c.antennas+c.radios == 0 {
					return wrongCall("--apply needs --tags, --antennas or --radios")
				}
				open = project.Open
			}
			return withProject(open, args[0], func(p *project.Project) error { return c.run(cmd, p) })
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&c.tags, "tags", 0, "propose places for `N` more tags")
	flags.IntVar(&c.antennas, "antennas", 0, "propose places for `N` more antennas")
	flags.IntVar(&c.radios, "radios", 0, "propose places for `N` more radios")
	flags.BoolVar(&c.apply, "apply", false, "add the proposed nodes to the site, as planned ones")
	flags.StringVar(&c.sheet, "sheet", "", "write where each planned or proposed node goes to the PDF or HTML `FILE`")
	flags.BoolVar(&c.asBuilt, "as-built", false, "list how far each mounted node is from its planned place")
	flags.BoolVar(&c.noBaseline, "no-baseline", false, "assume a usual room even if the project has a baseline")
	flags.StringVar(&c.picture, "map", "", "draw the expected error and the proposals in the PNG `FILE`")
	flags.StringVar(&c.cells, "cells", "", "write x,y,error for each cell of the floor to the CSV `FILE`")
	c.format.addFlags(cmd)
	for _, other := range []string{"tags", "antennas", "radios", "apply", "map", "cells", "sheet"} {
		cmd.MarkFlagsMutuallyExclusive("as-built", other)
	}
	return cmd
}

func (c *planCall) request() plan.Request {
	return plan.Request{site.Tag: c.tags, site.Antenna: c.antennas, site.Radio: c.radios}
}

func (c *planCall) run(cmd *cobra.Command, p *project.Project) (err error) {
	if c.asBuilt {
		t, err := study.AsBuilt(p)
		if err == nil && len(t.Rows) == 0 {
			err = errors.New("no planned node has been replaced by a surveyed one yet")
		}
		if err != nil {
			return err
		}
		return c.format.write(output(cmd), t, t)
	}
	room, basis := plan.Room{}, study.AssumedRoom
	if !c.noBaseline {
		if room, basis, err = study.PlanningRoom(cmd.Context(), p); err != nil {
			return err
		}
	}
	layout := p.Layout()
	prediction, err := plan.Predict(cmd.Context(), layout, room, c.request(), progress(cmd))
	if err != nil {
		return err
	}
	say(cmd, "%s", basis)
	if n := len(layout.Planned()); n > 0 {
		say(cmd, "This counts the site's planned nodes as if they were mounted: %d of %d.", n, len(layout.Nodes))
	}
	if n := len(layout.Unplaced()); n > 0 {
		say(cmd, "warning: %d of the nodes have no position and are left out, such as %q", n, layout.Unplaced()[0])
	}
	if err := c.write(cmd, p, layout, prediction); err != nil || !c.apply {
		return err
	}
	if err := p.EditLayout(func(l *site.Layout) { l.Nodes = project.MergeNodes(l.Nodes, prediction.Proposed) }); err != nil {
		return err
	}
	say(cmd, "Added the proposed nodes to the site as planned ones. Binding replaces each once it is mounted.")
	return nil
}

func (c *planCall) write(cmd *cobra.Command, p *project.Project, layout site.Layout, o plan.Prediction) error {
	if c.picture != "" {
		if err := app.WriteFile(c.picture, func(w io.Writer) error { return study.WriteCoverage(p, w, layout, o) }); err != nil {
			return err
		}
	}
	if c.sheet != "" {
		grown := layout
		grown.Nodes = project.MergeNodes(layout.Nodes, o.Proposed)
		d, err := study.MountingSheet(p, grown)
		if err != nil {
			return err
		}
		warnings, err := study.SaveReport(c.sheet, d)
		if warn(cmd, warnings...); err != nil {
			return err
		}
	}
	if c.cells != "" {
		if err := app.WriteFile(c.cells, o.Last().Cells().WriteCSV); err != nil {
			return err
		}
	}
	full := o.Table()
	shown := []table.Table{full.Select(full.Title, "id", "x", "y", "z", "links", "median", "mean", "p90", "blind")}
	if len(o.Proposed) == 0 {
		shown[0] = full.Select(full.Title, "links", "median", "mean", "p90", "blind")
	}
	if spots := o.Last().Spots(); len(spots.Rows) > 0 {
		shown = append(shown, spots)
	}
	return c.format.write(output(cmd), full, shown...)
}
