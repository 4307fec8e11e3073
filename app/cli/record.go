package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
)

// connectSeconds is how much longer than --for a timed recording waits for silent readers.
const connectSeconds = 5

func recordCommand() *cobra.Command {
	var (
		want      live.Record
		addresses []string
		empty     bool
	)
	cmd := &cobra.Command{
		Use: "record PROJECT NAME --reader URL... --role ROLE", GroupID: groupProject, Args: arguments("PROJECT", "NAME", "[URL...]"),
		Short: "Record from readers",
		Long: "Record stores what the readers send until --for has passed, they end, or Ctrl+C.\n" +
			"Without --reader it uses the project's own readers.\n\n" + schemeHelp(),
		Example: `  shadowfix record room.shadowfix empty --reader llrp://192.168.1.20 --role baseline --for 30s
  shadowfix record room.shadowfix practice --reader emulator:gallery --role baseline --for 30s --empty-room
  shadowfix record room.shadowfix walk --reader 'sim:gallery?speed=max' --role run --for 1m`,
		RunE: func(cmd *cobra.Command, args []string) error {
			want.Name = args[1]
			return withProject(openFor(want.Role), args[0], func(p *project.Project) error {
				return record(cmd, p, want, append(addresses, args[2:]...), empty)
			})
		},
	}
	cmd.Flags().StringArrayVar(&addresses, "reader", nil, "a reader's `URL`; may repeat")
	choiceFlag(cmd, &want.Role, "role", site.Roles, "what the recording is for")
	cmd.Flags().Var((*seconds)(&want.For), "for", "stop after this much of the readings' time")
	cmd.Flags().StringVar(&want.Note, "note", "", "`TEXT` to keep with the recording")
	cmd.Flags().BoolVar(&empty, "empty-room", false, "send everyone out of a simulated room first, as for a baseline")
	require(cmd, "role")
	return cmd
}

// openFor returns how to open a project to add a recording. A baseline may be added while the room is counted.
func openFor(role site.Role) func(string) (*project.Project, error) {
	if role == site.Baseline {
		return project.Join
	}
	return project.Open
}

// schemeHelp lists the kinds of reader URL with their options.
func schemeHelp() string {
	var help strings.Builder
	help.WriteString("Readers:")
	for _, s := range live.Schemes() {
		fmt.Fprintf(&help, "\n  %s\n      %s", s.Example, s.Title)
		for i, o := range s.Options {
			help.WriteString([]string{". Options: ", ", "}[min(i, 1)] + o.Name)
		}
	}
	return help.String()
}

func record(cmd *cobra.Command, p *project.Project, want live.Record, addresses []string, empty bool) error {
	session, err := live.NewSession(p, addresses...)
	if err != nil {
		return err
	}
	if empty {
		if err := session.EmptyRoom(true); err != nil {
			return err
		}
	}
	if err := session.Record(want); err != nil {
		return err
	}
	session.Start()
	watchRecording(cmd, session)
	r, err := session.StopRecording()
	if err != nil {
		return err
	}
	gaps, err := p.Gaps(r)
	for _, g := range gaps {
		warn(cmd, fmt.Sprintf("a gap of %.1f s, %.1f s in: %s", g.Duration(), g.From-r.Span.From, g.Cause))
	}
	warn(cmd, p.Review(r)...)
	describeRecording(cmd, r)
	return errors.Join(err, session.Err())
}

// watchRecording reports on a recording until it ends, is interrupted, or is overdue.
func watchRecording(cmd *cobra.Command, session *live.Session) {
	told := map[string]string{}
	began, first := time.Now(), time.Time{}
	for readers.Sleep(cmd.Context(), 50*time.Millisecond) {
		shot := session.Status()
		tellReaders(cmd, shot.Readers, told)
		r := shot.Recording
		if first.IsZero() && r.Readings > 0 {
			first = time.Now()
		}
		overdue := first.IsZero() && time.Since(began).Seconds() > r.For+connectSeconds ||
			!first.IsZero() && shot.Origin == site.Live && time.Since(first).Seconds() > r.For+0.5
		if !r.Active || r.For > 0 && overdue {
			return
		}
		progress(cmd).Report(fmt.Sprintf("Recording %s (%s): %d readings in %.0f s", r.Name, shot.Origin, r.Readings, r.Seconds), r.Seconds/r.For)
	}
}

// tellReaders says what each reader's state has become since told was last filled in.
func tellReaders(cmd *cobra.Command, all []live.ReaderStatus, told map[string]string) {
	for _, r := range all {
		news := strings.Join(append([]string{strings.TrimSuffix(string(r.State)+": "+r.Detail, ": ")}, r.Warnings...), "; ")
		if news != told[r.Name] && (r.State == readers.Connected || r.State == readers.Reconnecting) {
			say(cmd, "%s %s", r.Name, news)
		}
		told[r.Name] = news
	}
}
