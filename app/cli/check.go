package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
)

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use: "check PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short:   "Read a whole project, and exit with 0 if it is sound",
		Example: "  shadowfix check room.shadowfix",
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProject(project.OpenToSalvage, args[0], func(p *project.Project) error {
				faults, err := p.Check(cmd.Context(), progress(cmd))
				if err != nil {
					return err
				}
				for _, fault := range faults {
					fmt.Fprintln(output(cmd), fault)
				}
				if len(faults) > 0 {
					return fmt.Errorf("%s is damaged. Go back to a backup with 'shadowfix restore', or export the recordings that can still be read", args[0])
				}
				fmt.Fprintf(output(cmd), "%s is sound\n", args[0])
				return nil
			})
		},
	}
}

func copyCommand() *cobra.Command {
	return &cobra.Command{
		Use: "copy PROJECT FILE", GroupID: groupProject, Args: arguments("PROJECT", "FILE"),
		Short:   "Copy a project into one whole file, even while it is in use",
		Example: "  shadowfix copy room.shadowfix for-a-colleague.shadowfix",
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProject(project.OpenToSalvage, args[0], func(p *project.Project) error { return p.CopyTo(cmd.Context(), args[1]) })
		},
	}
}
