package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/vision/bind"
)

type bindCall struct {
	one                             bind.Binding
	list, port                      string
	readers                         []string
	cover, handsFree, silent, place bool
}

func bindCommand() *cobra.Command {
	c := bindCall{one: bind.Binding{Kind: site.Tag}}
	cmd := &cobra.Command{
		Use: "bind PROJECT", GroupID: groupCamera, Args: arguments("PROJECT"),
		Short: "Tie markers to their tags, antennas and radios",
		Long:  "Bind changes which node each marker stands for, and writes all the project's bindings as CSV.",
		Example: `  shadowfix bind room.shadowfix --from tags.csv --place
  shadowfix bind room.shadowfix --marker 4 --port 1
  shadowfix bind room.shadowfix --marker 12 --cover
  shadowfix bind room.shadowfix --hands-free --place`,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.list, "from", "", "a `FILE` with the columns marker and node, and if wanted kind, dx, dy and dz; sim: is the simulated room's list and anchors")
	flags.IntVar(&c.one.Marker, "marker", 0, "the `ID` of one marker to bind")
	flags.StringVar(&c.one.Node, "node", "", "the `ID` of its node; an empty one frees the marker")
	flags.StringVar(&c.port, "port", "", "its node is the antenna on this `PORT`; with several readers, NAME:PORT")
	choiceFlag(cmd, &c.one.Kind, "kind", site.Kinds, "what that node is, if it is new")
	flags.BoolVar(&c.cover, "cover", false, "listen to the readers, and take the tag that you cover with a hand")
	flags.BoolVar(&c.handsFree, "hands-free", false, "call each marker that has no node in turn, and take what you then cover")
	flags.BoolVar(&c.silent, "silent", false, "with --hands-free, make no sound")
	flags.StringArrayVar(&c.readers, "reader", nil, "with --cover or --hands-free, a reader's `URL` in place of the project's own; may repeat")
	flags.BoolVar(&c.place, "place", false, "move the bound nodes to where the project's survey has them, in place of planned ones")
	cmd.MarkFlagsMutuallyExclusive("node", "port", "cover")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("marker") != (c.cover || flags.Changed("node") || flags.Changed("port")) || c.one.Marker < 0 {
			return wrongCall("--marker ID goes with either --node ID or --cover, or with --port for an antenna")
		}
		open := project.Join
		if flags.NFlag() == 0 {
			open = project.OpenToRead
		}
		return withProject(open, args[0], func(p *project.Project) error { return c.run(cmd, p) })
	}
	return cmd
}

func (c *bindCall) run(cmd *cobra.Command, p *project.Project) (err error) {
	var changes bind.Bindings
	if c.list == "sim:" {
		err = camera.BindSimulatedRoom(p)
	} else if c.list != "" {
		changes, err = camera.ReadBindings(c.list)
	}
	if err == nil && c.cover {
		err = c.findCovered(cmd, p)
	}
	if cmd.Flags().Changed("port") && err == nil {
		c.one.Kind = site.Antenna
		c.one.Node, err = camera.AntennaID(p, c.port)
	}
	if cmd.Flags().Changed("marker") {
		changes = append(changes, c.one)
	}
	if err == nil && len(changes) > 0 {
		err = camera.Bind(p, changes...)
	}
	if err == nil && c.handsFree {
		err = c.callMarkers(cmd, p)
	}
	if err == nil && c.place {
		err = camera.PlaceNodes(p)
	}
	s, surveyErr := camera.SurveyOf(p)
	if err = cmp.Or(err, surveyErr); err != nil {
		return err
	}
	warn(cmd, s.Unplaced...)
	if text := s.AgainstPlan(); text != "" {
		say(cmd, "%s", text)
	}
	return camera.WriteBindings(output(cmd), s.Bindings)
}

func (c *bindCall) findCovered(cmd *cobra.Command, p *project.Project) error {
	session, err := live.NewSession(p, c.readers...)
	if err != nil {
		return err
	}
	session.Start()
	told := ""
	c.one.Node, err = camera.FindCovered(cmd.Context(), session, c.one.Marker, c.one.Kind, func(doing string, _ float64) {
		if doing != told {
			told = doing
			say(cmd, "%s.", doing)
		}
	})
	if err == nil {
		say(cmd, "Marker %d is bound to %s.", c.one.Marker, c.one.Node)
	}
	return errors.Join(err, session.Close())
}

func (c *bindCall) callMarkers(cmd *cobra.Command, p *project.Project) error {
	session, err := live.NewSession(p, c.readers...)
	if err != nil {
		return err
	}
	session.Start()
	caller := camera.NewCaller(session, c.silent)
	hush := tellCues(cmd, caller.Cue)
	bound, skipped, err := caller.Run(cmd.Context())
	hush()
	if say(cmd, "Markers bound: %d.", bound); len(skipped) > 0 {
		warn(cmd, fmt.Sprintf("nothing was covered at markers %v; run it again for those", skipped))
	}
	return errors.Join(err, session.Close())
}
