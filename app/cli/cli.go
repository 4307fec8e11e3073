// Package cli is the command line. Results go to standard output; progress and
// warnings go to standard error. The exit status is 0, 1 for a failure and 2
// for a wrong call.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/live"
)

// Launch says what the window should open with.
type Launch struct {
	// Project is a path, or empty for the welcome page.
	Project string
	Kiosk   bool
}

// Window runs the window until it is closed or ctx ends. It is nil in a build without one.
type Window func(ctx context.Context, launch Launch) error

// The groups of commands in the help.
const (
	groupProject = "project"
	groupTrack   = "track"
	groupCamera  = "camera"
	groupVenue   = "venue"
)

// commands lists every command. An error from a command's RunE is a failure
// unless it is an app.Mistake; any other error is a wrong call.
var commands = []func() *cobra.Command{
	siteCommand, importCommand, recordingsCommand, exportCommand, datasetCommand, readersCommand, kitCommand, recordCommand,
	calibrateCommand, walkTestCommand, simulateCommand, checkCommand, copyCommand, backupsCommand, restoreCommand,

	demoCommand, trackCommand, methodsCommand, evaluateCommand, sweepCommand, reportCommand,
	planCommand, fingerprintsCommand,

	markersCommand, cameraCommand, detectCommand, surveyCommand, bindCommand, truthCommand,

	visitorsCommand, alertsCommand, serveCommand, autostartCommand, pinCommand,
}

// Main runs the program and returns its exit status.
func Main(window Window) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second interrupt kills
	return Run(ctx, os.Args[1:], os.Stdout, os.Stderr, window)
}

// Run runs one command line and returns its exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, window Window) int {
	root := newRoot(window)
	root.SetArgs(append([]string{}, args...))
	out := &results{out: stdout}
	root.SetOut(out)
	messages := newTerminal(stderr)
	root.SetErr(messages)
	began := false
	noteBeginning(root, &began)
	cmd, err := root.ExecuteContextC(ctx)
	messages.clear()
	if err == nil && out.failure() != nil {
		began, err = true, out.failure()
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "shadowfix: interrupted")
		return 1
	case !began || app.IsMistake(err):
		fmt.Fprintf(stderr, "shadowfix: %s\nSee '%s --help'.\n", live.WithoutSecrets(err.Error(), args), cmd.CommandPath())
		return 2
	}
	fmt.Fprintf(stderr, "shadowfix: %s\n", live.WithoutSecrets(err.Error(), args))
	return 1
}

// noteBeginning tells cobra's complaints about a call from the errors of the work itself.
func noteBeginning(cmd *cobra.Command, began *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*began = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		noteBeginning(sub, began)
	}
}

// wrongCall returns an error that exits with status 2.
func wrongCall(format string, args ...any) error { return app.Mistake(fmt.Errorf(format, args...)) }

func newRoot(window Window) *cobra.Command {
	var launch Launch
	root := &cobra.Command{
		Use:   "shadowfix [PROJECT]",
		Short: "Track people who carry nothing, from the shadows that they cast on radio links",
		Long: "Shadowfix tracks people who carry nothing, from the shadows that their bodies cast on\n" +
			"RFID, Wi-Fi and Zigbee links. With no command it opens the window.",
		Example: `  shadowfix demo
  shadowfix site room.shadowfix --nodes nodes.csv
  shadowfix import room.shadowfix empty baseline.csv --role baseline
  shadowfix import room.shadowfix walk walk.csv --role run --truth walk-truth.csv
  shadowfix track room.shadowfix walk > tracks.csv`,
		Version: app.Version, SilenceErrors: true, SilenceUsage: true, SuggestionsMinimumDistance: 2,
		Args: projectOrCommand,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				launch.Project = args[0]
			} else if launch.Kiosk {
				return wrongCall("--kiosk needs a project")
			}
			if window == nil {
				return errors.New("this build has no window; 'shadowfix --help' lists its commands")
			}
			return window(cmd.Context(), launch)
		},
	}
	if window != nil {
		root.Annotations = map[string]string{hasWindow: ""}
	}
	root.SetVersionTemplate("shadowfix {{.Version}}\n")
	root.Flags().BoolVar(&launch.Kiosk, "kiosk", false, "connect, track and fill the screen with the staff's view")
	root.AddGroup(
		&cobra.Group{ID: groupProject, Title: "Projects and recordings:"},
		&cobra.Group{ID: groupTrack, Title: "Tracking and scoring:"},
		&cobra.Group{ID: groupCamera, Title: "The camera:"},
		&cobra.Group{ID: groupVenue, Title: "Visitors and venues:"},
	)
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root
}

// projectOrCommand keeps a mistyped command from being taken for a project.
func projectOrCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := os.Stat(args[0]); len(args) == 1 && (err == nil || strings.ContainsAny(args[0], `./\`)) {
		return nil
	}
	if like := cmd.SuggestionsFor(args[0]); len(like) > 0 {
		return fmt.Errorf("%q is no command; did you mean %s?", args[0], strings.Join(like, " or "))
	}
	return fmt.Errorf("%q is no command and no project", args[0])
}
