package cli

import (
	"github.com/spf13/cobra"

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
