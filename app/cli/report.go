package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/report"
)

func reportCommand() *cobra.Command {
	var (
		request study.Request
		look    lookFlags
		out     string
		parties study.Parties
	)
	cmd := &cobra.Command{
		Use: "report PROJECT [NAME...] [PROJECT NAME...]", GroupID: groupTrack, Args: arguments("PROJECT", "[NAME...]"), ValidArgsFunction: completeRecording,
		Short: "Write a recording's scores as HTML, or the site's hand-over as a PDF",
		Long: "With recordings, report writes one self-contained HTML file: the scores and figures of evaluate,\n" +
			"the version, parameters and seed, a hash of the data, and the command that reproduces it.\n" +
			"Without one, it writes the surveyor's PDF: a page to sign with the verdict of the walk test, then\n" +
			"the readers, plan, coverage, nodes and bad links. The ending of --out picks the other format. It prints the file's name.\n\n" + settingsHelp,
		Example: `  shadowfix report room.shadowfix walk --method all --out walk.html
  shadowfix report room.shadowfix --client 'City Museum' --out hand-over.pdf`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := study.CheckReportPath(out); out != "" && err != nil {
				return err
			}
			if len(args) == 1 {
				return writeHandOver(cmd, args[0], out, parties)
			}
			if parties != (study.Parties{}) {
				return wrongCall("--site, --client and --surveyor are for the hand-over; name no recording")
			}
			return withStudy(cmd, args, request, look, func(p *project.Project, s *study.Study) error {
				d, err := s.Report(cmd.Context(), p, progress(cmd))
				if err != nil {
					return err
				}
				return saveReport(cmd, cmp.Or(out, app.FileName(s.Name()+"-report.html")), d)
			})
		},
	}
	studyFlags(cmd, &request)
	look.addFlags(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the `FILE` to write; without it, NAME-report.html or PROJECT-hand-over.pdf")
	cmd.Flags().StringVar(&parties.Site, "site", "", "the site's `NAME` on the hand-over")
	cmd.Flags().StringVar(&parties.Client, "client", "", "the client's `NAME` on the hand-over")
	cmd.Flags().StringVar(&parties.Surveyor, "surveyor", "", "the surveyor's `NAME` on the hand-over")
	return cmd
}

func writeHandOver(cmd *cobra.Command, proj, out string, parties study.Parties) error {
	for _, flag := range []string{"method", "tracks", "set", "seed", "smooth", "device", "baseline", "train", "no-train", "columns", "figure", "x-label", "y-label", "x-range", "y-range"} {
		if cmd.Flags().Changed(flag) {
			return wrongCall("--%s is for the report on a recording; name one after the project", flag)
		}
	}
	return withProject(project.OpenToRead, proj, func(p *project.Project) error {
		d, err := study.HandOver(cmd.Context(), p, parties, progress(cmd))
		if err != nil {
			return err
		}
		return saveReport(cmd, cmp.Or(out, app.FileName(p.Name()+"-hand-over.pdf")), d)
	})
}

func saveReport(cmd *cobra.Command, path string, d report.Document) error {
	warnings, err := study.SaveReport(path, d)
	if err != nil {
		return err
	}
	warn(cmd, warnings...)
	_, err = fmt.Fprintln(output(cmd), path)
	return err
}
