package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app/calibrate"
	"shadowfix/app/project"
)

type fingerprintsCall struct {
	project.TrackOptions
	what, picture, stream string
	which                 calibrate.FingerprintMap
}

func fingerprintsCommand() *cobra.Command {
	call := fingerprintsCall{what: "summary", which: calibrate.ErrorMap}
	cmd := &cobra.Command{
		Use: "fingerprints PROJECT", GroupID: groupTrack, Args: arguments("PROJECT"),
		Short: "Judge the training: the error to expect, the next best spot, heat maps",
		Long: "Fingerprints reads the project's training, and writes what --what names:\n" +
			"  summary   the leave-one-out error, and where one more spot would help most\n" +
			"  places    CSV x,y,seconds,error for each trained place\n" +
			"  streams   the names of the links or access points, one a line\n" +
			"  spots     CSV spot,x,y,state for the proposed spots; this needs no training",
		Example: `  shadowfix fingerprints room.shadowfix
  shadowfix fingerprints room.shadowfix --what spots
  shadowfix fingerprints room.shadowfix --png link.png --map signal --stream 'tx1 > rx3'`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if call.stream != "" && !cmd.Flags().Changed("map") {
				call.which = calibrate.SignalMap
			}
			switch {
			case call.picture == "" && (call.stream != "" || cmd.Flags().Changed("map")):
				return wrongCall("--map and --stream choose a picture, so they need --png FILE")
			case call.which.OfStream() != (call.stream != ""):
				return wrongCall("the maps signal and uncertainty need --stream, and the others take none; --what streams lists them")
			}
			return withProject(project.OpenToRead, args[0], func(p *project.Project) error { return call.run(cmd, p) })
		},
	}
	flags := cmd.Flags()
	choiceFlag(cmd, &call.what, "what", []string{"summary", "places", "streams", "spots"}, "what to write")
	flags.StringVar(&call.picture, "png", "", "also draw a heat map in this `FILE`")
	choiceFlag(cmd, &call.which, "map", calibrate.FingerprintMaps, "the heat map to draw")
	flags.StringVar(&call.stream, "stream", "", "the `NAME` of the link or access point to draw")
	flags.StringVar(&call.Device, "device", "", "judge the training of the carried device with this `ID`")
	flags.StringVar(&call.Baseline, "baseline", "", "use the recording of this `NAME` as the empty room")
	flags.StringArrayVar(&call.Train, "train", nil, "judge the recording of this `NAME`, in place of all with that role; may repeat")
	return cmd
}

func (c fingerprintsCall) run(cmd *cobra.Command, p *project.Project) error {
	if c.what == "spots" {
		spots, err := calibrate.Spots(p)
		if err == nil {
			err = calibrate.SpotTable(spots).WriteCSV(output(cmd))
		}
		if err != nil || c.picture == "" {
			return err
		}
	}
	f, err := calibrate.LoadFingerprints(cmd.Context(), p, c.TrackOptions, progress(cmd))
	if err != nil {
		return err
	}
	for _, n := range f.Notices {
		warn(cmd, n.Text)
	}
	if c.picture != "" {
		if err := c.draw(p, f); err != nil {
			return err
		}
	}
	switch c.what {
	case "places":
		err = f.Table().WriteCSV(output(cmd))
	case "streams":
		_, err = fmt.Fprintln(output(cmd), strings.Join(f.StreamNames(), "\n"))
	case "summary":
		_, err = fmt.Fprintln(output(cmd), strings.Join(f.Summary(), "\n"))
	}
	return err
}

func (c fingerprintsCall) draw(p *project.Project, f *calibrate.Fingerprints) (err error) {
	stream := 0
	if c.stream != "" {
		if stream, err = f.Stream(c.stream); err != nil {
			return err
		}
	}
	scene, err := f.Scene(c.which, stream)
	if err != nil {
		return err
	}
	return calibrate.SaveFingerprintMap(p, c.picture, *scene)
}
