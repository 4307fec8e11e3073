package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

func trackCommand() *cobra.Command {
	var o project.TrackOptions
	cmd := &cobra.Command{
		Use: "track PROJECT NAME", GroupID: groupTrack, Args: arguments("PROJECT", "NAME"), ValidArgsFunction: completeRecording,
		Short: "Track a recording and write where people were, as CSV",
		Long: "Track writes t,target,x,y,sigma: a row for each person at each update, or a row with only t\n" +
			"when nobody is there. It uses the baseline that was newest when the recording was added,\n" +
			"and all other recordings with the role training.",
		Example: `  shadowfix track room.shadowfix walk > tracks.csv
  shadowfix track room.shadowfix walk --method rti --set pixel=0.1 --smooth`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withRecording(project.OpenToRead, args, func(p *project.Project, r project.Recording) error {
				job, err := p.Prepare(r, o)
				if err != nil {
					return err
				}
				announce(cmd, job, o.Method == "")
				return writeTrack(cmd, job)
			})
		},
	}
	cmd.Flags().StringVar(&o.Method, "method", "", "the method's `NAME`, NAME@PRESET or exec:COMMAND; without one, the best that the data allows")
	completeMethods(cmd)
	trackFlags(cmd, &o)
	return cmd
}

// announce says what is about to be tracked, how, and with what doubts.
func announce(cmd *cobra.Command, job *project.Job, chosen bool) {
	line := fmt.Sprintf("Tracking %q (%s) with %s", job.Recording.Name, project.ShownOrigin(job.Recording), job.Method.Name)
	if chosen {
		line += ", the best method that this data allows"
	}
	if job.Method.UsesBaseline() && job.Baseline != nil {
		line += fmt.Sprintf(", against baseline %q", job.Baseline.Name)
	}
	say(cmd, "%s.", line)
	warn(cmd, job.Warnings...)
}

func writeTrack(cmd *cobra.Command, job *project.Job) error {
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	out := logfile.NewTrackWriter(output(cmd), job.Recording.Clock)
	var writeErr error
	result, err := job.Run(ctx, progress(cmd), func(u site.Update) {
		if writeErr = cmp.Or(writeErr, out.Write(u)); writeErr != nil {
			stop()
		}
	})
	if err := cmp.Or(writeErr, err); err != nil {
		return err
	}
	warn(cmd, project.Remarks(result)...)
	return out.Flush()
}
