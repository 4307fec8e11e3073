package cli

import (
	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/camera"
	"shadowfix/vision/marker"
	"shadowfix/vision/sheet"
)

func markersCommand() *cobra.Command {
	var (
		m                    camera.Markers
		out, paper, bindings string
		floor, nodes, hats   int
		ids                  []int
		noBoard              bool
	)
	cmd := &cobra.Command{
		Use: "markers [--out FILE]", GroupID: groupCamera, Args: arguments(),
		Short: "Make a PDF of markers and the calibration board, at true size",
		Long: "Markers makes one page for each floor marker, node marker and hat marker, and one for the board.\n" +
			"Floor markers are numbered from 0, node markers next, and hats from the dictionary's last id down.\n" +
			"Print at 100%, and check the ruler on each page.",
		Example: "  shadowfix markers --count 48 --paper Letter --out markers.pdf",
	}
	flags, readBoard := cmd.Flags(), boardFlags(cmd)
	markerFlags(cmd, &m)
	flags.StringVar(&out, "out", "markers.pdf", "the `FILE` to write")
	flags.StringVar(&paper, "paper", "A4", "the `SIZE` of the paper: A4, Letter or A3")
	flags.IntVar(&nodes, "count", 24, "how many markers for tags, antennas and radios")
	flags.IntVar(&floor, "floor", 4, "how many markers for the floor")
	flags.IntVar(&hats, "hats", 2, "how many markers for hats")
	flags.IntSliceVar(&ids, "ids", nil, "give the node markers these `IDS`, as for a reprint")
	flags.StringVar(&bindings, "bind", "", "print the node markers of this bindings `FILE`, each with its node's id")
	flags.BoolVar(&noBoard, "no-board", false, "leave out the calibration board")
	cmd.MarkFlagsMutuallyExclusive("count", "ids", "bind")
	complete(cmd, "paper", "A4", "Letter", "A3")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		kit := sheet.Kit{Size: m.Size}
		if kit.Paper, err = sheet.PaperNamed(paper); err != nil {
			return app.Mistake(err)
		}
		if kit.Dictionary, err = marker.DictionaryNamed(m.Dictionary); err != nil {
			return app.Mistake(err)
		}
		if !noBoard {
			if kit.Board, err = readBoard(); err != nil {
				return err
			}
		}
		if bindings != "" {
			all, err := camera.ReadBindings(bindings)
			if err != nil {
				return err
			}
			for _, b := range all {
				ids = append(ids, b.Marker)
			}
			kit.Labels = camera.MarkerLabels(all)
		}
		if ids != nil {
			nodes = 0
		}
		if err := kit.Number(floor, nodes, hats); err != nil {
			return app.Mistake(err)
		}
		kit.Nodes = append(kit.Nodes, ids...)
		if err := camera.PrintMarkers(out, kit); err != nil {
			return err
		}
		say(cmd, "Wrote %s. Print it on %s at 100%%, and check that the ruler measures 100 mm.", out, kit.Paper.Name)
		return nil
	}
	return cmd
}
