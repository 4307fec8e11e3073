package cli

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app/backup"
	"shadowfix/app/project"
	"shadowfix/internal/render/table"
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

func backupsCommand() *cobra.Command {
	var asked backup.Settings
	var now bool
	cmd := &cobra.Command{
		Use: "backups PROJECT", GroupID: groupProject, Args: arguments("PROJECT"),
		Short: "List a project's daily backups, make one, or say where they go",
		Long:  "The window and serve back their project up once a day. 'shadowfix restore' goes back to a backup.",
		Example: `  shadowfix backups room.shadowfix
  shadowfix backups room.shadowfix --folder /media/stick --keep 14 --now`,
	}
	flags := cmd.Flags()
	flags.BoolVar(&now, "now", false, "make a backup now")
	flags.IntVar(&asked.Keep, "keep", backup.DefaultKeep, "keep the backups of this many `DAYS`; 0 makes no daily ones")
	flags.StringVar(&asked.Folder, "folder", "", "put them in this `FOLDER`, best on another disk; an empty one is beside the project")
	save := func(p *project.Project) error {
		s, _ := backup.SettingsOf(p) // one that cannot be read is being replaced
		if flags.Changed("keep") {
			s.Keep = asked.Keep
		}
		if flags.Changed("folder") {
			s.Folder = asked.Folder
		}
		return backup.Save(p, s)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if changed(cmd, "keep", "folder") {
			err = withProject(project.Join, args[0], save)
		}
		if err == nil && now {
			err = withProject(project.OpenToRead, args[0], func(p *project.Project) error {
				_, err := backup.Make(cmd.Context(), p, time.Now())
				return err
			})
		}
		if err != nil {
			return err
		}
		return listBackups(cmd, args[0])
	}
	return cmd
}

func listBackups(cmd *cobra.Command, path string) error {
	all, err := backup.List(path)
	if len(all) == 0 && err == nil {
		return withProject(project.OpenToSalvage, path, func(*project.Project) error {
			say(cmd, "%s has no backup yet. The window and serve make one each day, and --now makes one.", path)
			return nil
		})
	}
	lines := [][]string{{"made", "MB", "file"}}
	for _, b := range all {
		lines = append(lines, []string{b.Made.Format("2006-01-02 15:04"), fmt.Sprintf("%.1f", float64(b.Bytes)/1e6), b.Path})
	}
	fmt.Fprint(output(cmd), table.Align(lines))
	return err
}

func restoreCommand() *cobra.Command {
	return &cobra.Command{
		Use: "restore PROJECT [DAY|FILE]", GroupID: groupProject, Args: arguments("PROJECT", "[DAY|FILE]"),
		Short: "Go back to a backup, and keep what it replaces",
		Long:  "Restore checks the newest backup, that of a day, or any copy, and puts it in the project's place.\nClose the window or stop serve first.",
		Example: `  shadowfix restore room.shadowfix
  shadowfix restore room.shadowfix 2026-03-14`,
		RunE: func(cmd *cobra.Command, args []string) error {
			from, err := backup.Find(args[0], cmp.Or(args[1:]...))
			if err != nil {
				return err
			}
			kept, err := backup.Restore(cmd.Context(), args[0], from)
			if err == nil {
				fmt.Fprintf(output(cmd), "%s is restored from %s\n", args[0], from)
			}
			if kept != "" {
				say(cmd, "What was there is kept as %s.", kept)
			}
			return err
		},
	}
}
