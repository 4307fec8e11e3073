package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/render/table"
)

func kitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "kit", GroupID: groupProject, Args: arguments(), Short: "Set up a kit of ESP32 boards",
		Long: "A kit is ESP32 boards that measure each other's RSSI. Any one of them, plugged in,\nis the reader serial://PORT. No real board has been tried.",
		Example: `  shadowfix kit firmware main.py
  shadowfix readers ports
  shadowfix kit boards /dev/ttyUSB0
  shadowfix kit blink /dev/ttyUSB0 esp-a1b2c3
  shadowfix kit bind room.shadowfix esp-a1b2c3 R4`,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "firmware [FILE]", Short: "Write the MicroPython program, to copy to each board as " + live.FirmwareName, Args: arguments("[FILE]"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return live.WriteFirmware(output(cmd))
			}
			return app.WriteFile(args[0], live.WriteFirmware)
		},
	}, &cobra.Command{
		Use: "boards PORT", Short: "List the boards that are heard through a serial port", Args: arguments("PORT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return live.WithKit(cmd.Context(), args[0], func(k live.Kit) error { return printBoards(cmd, k) })
		},
	}, &cobra.Command{
		Use: "blink PORT BOARD", Short: "Have a board flash its LED for ten seconds", Args: arguments("PORT", "BOARD"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return live.WithKit(cmd.Context(), args[0], func(k live.Kit) error { return k.Blink(cmd.Context(), args[1]) })
		},
	}, &cobra.Command{
		Use: "bind PROJECT BOARD RADIO", Short: "Make a board the radio that the site has in its place", Args: arguments("PROJECT", "BOARD", "RADIO"),
		Long: "Bind gives the site's RADIO the board's id. If the board has a place already, the two\nchange places.",
		RunE: func(_ *cobra.Command, args []string) error {
			return withProject(project.Open, args[0], func(p *project.Project) error { return live.BindBoard(p, args[1], args[2]) })
		},
	}, &cobra.Command{
		Use: "number PORT NUMBER [BOARD...]", Short: "Keep boards apart from another kit", Args: arguments("PORT", "NUMBER", "[BOARD...]"),
		Long: "Number gives the boards named, or else all that are heard, a kit number from 0 to 255.\nThey keep it, and hear only boards of that number.",
		RunE: renumberKit,
	})
	return cmd
}

func printBoards(cmd *cobra.Command, k live.Kit) error {
	number, boards := k.Boards()
	lines := [][]string{{"board", "kit", "hears", "state"}}
	for _, b := range boards {
		lines = append(lines, []string{b.ID, strconv.Itoa(number), strconv.Itoa(b.Hears), b.State()})
	}
	_, err := fmt.Fprint(output(cmd), table.Align(lines))
	return err
}

func renumberKit(cmd *cobra.Command, args []string) error {
	number, err := strconv.Atoi(args[1])
	if err != nil {
		return wrongCall("a kit's number is a whole number, not %q", args[1])
	}
	return live.WithKit(cmd.Context(), args[0], func(k live.Kit) error {
		moved, err := k.Renumber(cmd.Context(), number, args[2:]...)
		if err == nil {
			say(cmd, "Boards given the kit number %d: %d.", number, moved)
		}
		return err
	})
}
