package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"shadowfix/app/project"
	"shadowfix/app/unattended"
)

// hasWindow annotates the root command of a build that has one.
const hasWindow = "window"

func autostartCommand() *cobra.Command {
	return &cobra.Command{
		Use: "autostart PROJECT [login|boot|off]", GroupID: groupVenue, Args: arguments("PROJECT", "[login|boot|off]"),
		Short: "Have a room start counting by itself, also after a power cut",
		Long: "Autostart says when the room starts by itself, or sets it:\n" +
			"  login   the kiosk opens when you log in\n" +
			"  boot    serve starts with the computer, and again if it stops; this needs systemd\n" +
			"  off     neither\n" +
			"It uses the project's own readers and settings, and starts or stops nothing now.",
		Example: "  shadowfix autostart hall.shadowfix boot",
		RunE: func(cmd *cobra.Command, args []string) error {
			_, window := cmd.Root().Annotations[hasWindow]
			starter, err := unattended.StarterOf(args[0], window)
			if err == nil && len(args) > 1 {
				err = setAutostart(cmd, starter, args[0], unattended.When(strings.ToLower(args[1])))
			}
			if err == nil {
				fmt.Fprintln(output(cmd), starter)
			}
			return err
		},
	}
}

func setAutostart(cmd *cobra.Command, starter unattended.Starter, path string, when unattended.When) error {
	if !slices.Contains(unattended.Whens, when) {
		return wrongCall("a room starts at login or boot, or that is off; not %q", when)
	}
	if when != unattended.Off {
		if err := withProject(project.OpenToRead, path, unattended.CheckReady); err != nil {
			return err
		}
	}
	return starter.Set(cmd.Context(), when)
}

func pinCommand() *cobra.Command {
	var remove bool
	cmd := &cobra.Command{
		Use: "pin PROJECT", GroupID: groupVenue, Args: arguments("PROJECT"),
		Short:   "Make leaving the kiosk need a PIN",
		Long:    "Pin reads 4 to 12 digits from the terminal or standard input. It also replaces a PIN that was forgotten.",
		Example: "  shadowfix pin hall.shadowfix\n  shadowfix pin hall.shadowfix --off",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			change, done := unattended.RemovePIN, "Leaving the kiosk needs no PIN."
			if !remove {
				digits, err := readPIN(cmd)
				if err != nil {
					return err
				}
				change, done = func(p *project.Project) error { return unattended.SetPIN(p, digits) }, "Leaving the kiosk needs the PIN."
			}
			if err = withProject(project.Join, args[0], change); err == nil {
				say(cmd, "%s", done)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&remove, "off", false, "take the PIN away")
	return cmd
}

func readPIN(cmd *cobra.Command) (digits string, err error) {
	if in, ok := cmd.InOrStdin().(*os.File); ok && term.IsTerminal(int(in.Fd())) {
		fmt.Fprint(cmd.ErrOrStderr(), "New PIN: ")
		typed, err := term.ReadPassword(int(in.Fd()))
		if say(cmd, ""); err != nil {
			return "", err
		}
		digits = string(typed)
	} else {
		digits, _ = bufio.NewReader(io.LimitReader(cmd.InOrStdin(), 100)).ReadString('\n') // the line may have no end
	}
	return strings.TrimSpace(digits), nil
}
