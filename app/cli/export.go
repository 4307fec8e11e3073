package cli

import (
	"github.com/spf13/cobra"

	"shadowfix/app/dataset"
	"shadowfix/app/project"
)

func exportCommand() *cobra.Command {
	what := project.Exports[0]
	cmd := &cobra.Command{
		Use: "export PROJECT NAME", GroupID: groupProject, Args: arguments("PROJECT", "NAME"), ValidArgsFunction: completeRecording,
		Short: "Write part of a recording as CSV",
		Example: `  shadowfix export room.shadowfix walk > walk.csv
  shadowfix export room.shadowfix walk --what truth > walk-truth.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withRecording(project.OpenToSalvage, args, func(p *project.Project, r project.Recording) error {
				return p.Export(cmd.Context(), output(cmd), r, what, progress(cmd))
			})
		},
	}
	choiceFlag(cmd, &what, "what", project.Exports, "the part to write")
	return cmd
}

func datasetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "dataset", GroupID: groupProject, Args: arguments(),
		Short: "Export a site and its recordings as a folder of exchange files, or import such a folder",
		Example: `  shadowfix dataset export room.shadowfix room-data
  shadowfix dataset import again.shadowfix room-data`,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "export PROJECT DIR [NAME...]", Args: arguments("PROJECT", "DIR", "[NAME...]"),
		Short: "Write the recordings named, or all, with the nodes, floor, walls, origins and a README",
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProject(project.OpenToRead, args[0], func(p *project.Project) error {
				n, err := dataset.Export(cmd.Context(), p, args[1], args[2:], progress(cmd))
				if err == nil {
					say(cmd, "Wrote the site and its recordings (%d) to %s.", n, args[1])
				}
				return err
			})
		},
	}, &cobra.Command{
		Use: "import PROJECT DIR", Args: arguments("PROJECT", "DIR"),
		Short: "Make a new project of an exported folder",
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := dataset.Open(args[1])
			if err != nil {
				return err
			}
			return withProject(project.OpenOrCreate, args[0], func(p *project.Project) error {
				added, err := folder.Import(cmd.Context(), p, progress(cmd))
				for _, r := range added {
					describeRecording(cmd, r)
				}
				return err
			})
		},
	})
	return cmd
}
