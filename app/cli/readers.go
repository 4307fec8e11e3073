package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

func readersCommand() *cobra.Command {
	list := &cobra.Command{
		Use: "list PROJECT", Short: "Print the URLs of a project's readers", Args: arguments("PROJECT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProject(project.OpenToRead, args[0], func(p *project.Project) error { return listReaders(cmd, p) })
		},
	}
	cmd := &cobra.Command{
		Use: "readers PROJECT", GroupID: groupProject, Args: list.Args, RunE: list.RunE,
		Short: "List, add, remove, test and find readers",
		Long:  "A project keeps the readers that record, serve and the window connect to.\n\n" + schemeHelp(),
		Example: `  shadowfix readers find
  shadowfix readers add room.shadowfix 'llrp://192.168.1.50?antennas=1-4'
  shadowfix readers test room.shadowfix --links`,
	}
	cmd.AddCommand(list, addReaderCommand(), testReadersCommand(), findReadersCommand(), portsCommand(), &cobra.Command{
		Use: "remove PROJECT URL", Short: "Take a reader off a project's list", Args: arguments("PROJECT", "URL"),
		RunE: func(_ *cobra.Command, args []string) error {
			return withProject(project.Open, args[0], func(p *project.Project) error { return live.RemoveReader(p, args[1]) })
		},
	})
	return cmd
}

func listReaders(cmd *cobra.Command, p *project.Project) error {
	saved, err := live.Readers(p)
	for _, name := range saved {
		fmt.Fprintln(output(cmd), name)
	}
	if err == nil && len(saved) == 0 {
		say(cmd, "No reader yet. 'shadowfix readers add %s URL' adds one.", p.Path())
	}
	return err
}

func addReaderCommand() *cobra.Command {
	return &cobra.Command{
		Use: "add PROJECT URL", Short: "Save a reader with a project, which is created if need be", Args: arguments("PROJECT", "URL"),
		Long: "Add saves a reader's URL, without any password, and does not connect to it.\n\n" + schemeHelp(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := live.ReaderFormOf(args[1]); err != nil {
				return err
			}
			return withProject(project.OpenOrCreate, args[0], func(p *project.Project) error {
				name, err := live.AddReader(p, args[1], "")
				if err == nil {
					fmt.Fprintln(output(cmd), name)
				}
				return err
			})
		},
	}
}

func testReadersCommand() *cobra.Command {
	var links, add bool
	var capture string
	listen := seconds(3)
	cmd := &cobra.Command{
		Use: "test PROJECT [URL...]", Short: "Connect for a moment and say what is heard", Args: arguments("PROJECT", "[URL...]"),
		Long: "Test listens to the readers named, or else to the project's own, and judges what\nthey hear against the site. It fails if a reader sends nothing.",
		RunE: func(cmd *cobra.Command, args []string) error {
			open := project.OpenToRead
			if add {
				open = project.Open
			}
			if listen <= 0 {
				return wrongCall("--for must be above zero")
			}
			return withProject(open, args[0], func(p *project.Project) error {
				t, err := testReaders(cmd, p, float64(listen), capture, args[1:])
				if err == nil && add {
					var added int
					if added, err = live.AddHeard(p, linkhealth.UnknownNodes(t.Links, p.Layout())); err == nil {
						t.Verdicts = linkhealth.Verdicts(t.Links, p.Layout())
						say(cmd, "Nodes added to the site, without positions: %d.", added)
					}
				}
				if err != nil {
					return err
				}
				return errors.Join(printReaderTest(cmd, t, links), t.Err())
			})
		},
	}
	cmd.Flags().Var(&listen, "for", "how long to listen")
	cmd.Flags().BoolVar(&links, "links", false, "list every link with its rate, RSSI and phase")
	cmd.Flags().BoolVar(&add, "add-heard", false, "add the tags, antennas and radios that are heard to the site")
	cmd.Flags().StringVar(&capture, "capture", "", "save the bytes exchanged in this `FILE`, without secrets, for a report of a fault")
	return cmd
}

// testReaders saves any capture even if the test fails or is interrupted, which is when one is wanted.
func testReaders(cmd *cobra.Command, p *project.Project, seconds float64, capture string, addresses []string) (live.ReaderTest, error) {
	if capture == "" {
		return live.TestReaders(cmd.Context(), p, seconds, progress(cmd), addresses...)
	}
	if err := app.CheckOutput(capture); err != nil {
		return live.ReaderTest{}, err
	}
	t, err := live.CaptureReaders(cmd.Context(), p, seconds, progress(cmd), addresses...)
	if t.Capture == nil {
		return t, err
	}
	if failure := app.WriteFile(capture, t.Capture.Write); failure != nil {
		return t, errors.Join(err, failure)
	}
	say(cmd, "Saved %s. %s", capture, live.CaptureCaution)
	return t, err
}

func portsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "ports", Short: "Print the URL and name of each serial port", Args: arguments(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			ports, err := live.SerialPorts()
			for _, p := range ports {
				fmt.Fprintf(output(cmd), "%s\t%s\n", p.URL, p.Device)
			}
			if err == nil && len(ports) == 0 {
				say(cmd, "%s", live.NoPorts)
			}
			return err
		},
	}
}

func printReaderTest(cmd *cobra.Command, t live.ReaderTest, links bool) error {
	var text string
	var notes [][]string
	for _, r := range t.Readers {
		if r.Readings == 0 {
			continue // the error tells of it
		}
		text += table.Align(notes) + fmt.Sprintf("%s (%s): %s\n", r.Name, t.Origin, r.Detail)
		notes = nil
		for _, w := range r.Warnings {
			notes = append(notes, []string{"check", w})
		}
		if r.Skipped > 0 {
			notes = append(notes, []string{"check", fmt.Sprintf("Malformed messages skipped: %d.", r.Skipped)})
		}
	}
	if len(t.Links) > 0 {
		for _, v := range t.Verdicts {
			notes = append(notes, []string{map[bool]string{true: "good", false: "check"}[v.Good], v.Text})
		}
	}
	text += table.Align(notes)
	if links && len(t.Links) > 0 {
		cell := func(v float64, digits int) string {
			if !site.Known(v) {
				return "-"
			}
			return strconv.FormatFloat(v, 'f', digits, 64)
		}
		lines := [][]string{{"tx", "rx", "reads", "per_second", "rssi", "phase", "freq_mhz"}}
		for _, l := range t.Links {
			lines = append(lines, []string{l.Tx, l.Rx, fmt.Sprint(l.Reads), cell(l.Rate, 1), cell(l.RSSI, 1), cell(l.Phase, 2), cell(l.FreqMHz, 2)})
		}
		text += "\n" + table.Align(lines)
	}
	_, err := fmt.Fprint(output(cmd), text)
	return err
}

func findReadersCommand() *cobra.Command {
	var only string
	wait := seconds(3)
	cmd := &cobra.Command{
		Use: "find", Short: "Ask the local network for LLRP readers, by mDNS", Args: arguments(),
		Long: "Find prints the URL and name of each reader that answers. Shadowfix never looks for\nreaders unless asked to.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			found, err := live.FindReaders(cmd.Context(), only, float64(wait))
			for _, f := range found {
				fmt.Fprintf(output(cmd), "%s\t%s\n", f.URL, f.Name)
			}
			if err == nil && len(found) == 0 {
				say(cmd, "No reader answered. mDNS does not cross routers, and not every reader has it on; add the reader by its address.")
			}
			return err
		},
	}
	cmd.Flags().Var(&wait, "for", "how long to wait for answers")
	cmd.Flags().StringVar(&only, "ask", "", "ask only the device at this `ADDRESS`")
	return cmd
}
