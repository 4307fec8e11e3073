package cli

import (
	"github.com/spf13/cobra"

	"shadowfix/app"
)

func init() { register(exportCommand) }

func exportCommand() *cobra.Command {
	what := app.Exports[0]
	cmd := &cobra.Command{
		Use: "export PROJECT NAME", GroupID: groupProject, Args: arguments("PROJECT", "NAME"), ValidArgsFunction: completeRecording,
		Short: "Write part of a recording as CSV",
		Example: `  shadowfix export room.shadowfix walk > walk.csv
  shadowfix export room.shadowfix walk --what truth > walk-truth.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withRecording(app.OpenToRead, args, func(p *app.Project, r app.Recording) error {
				return p.Export(cmd.Context(), output(cmd), r, what, progress(cmd))
			})
		},
	}
	choiceFlag(cmd, &what, "what", app.Exports, "the part to write")
	return cmd
}
