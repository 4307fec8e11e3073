package dataset

import (
	"fmt"
	"io"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/site"
)

const aboutFiles = `## Files

Units are metres, seconds, dBm, radians and MHz. The floor is z = 0, x runs right and y runs up the map. An empty cell is unknown. Times are seconds or ISO 8601, on one clock within a recording. Text that starts like a formula has a leading apostrophe.

| file | columns |
|---|---|
| nodes | id, kind (antenna, tag or radio), x, y, z, and sigma if they were surveyed |
| readings | t, tx, rx, rssi, phase, freq_mhz, and channel, doppler_hz and origin where there are such. In RFID, tx is the tag. An end that is no node is a carried device. |
| truth | t, target, x, y. A path is linear between rows, and a row with no x and y is a time when the person was unseen. |
| odometry | t, distance, turn, each since the row before |

A baseline is the empty room, training is for methods to learn from, and a run is for tracking.

dataset.json lists the recordings, and holds each site's area, outline, obstacles, walls, doors and zones. A point is [x, y]; an area, a wall or a door is [x0, y0, x1, y1].

To make a Shadowfix project of this folder:

    shadowfix dataset import new.shadowfix FOLDER
`

var plainText = strings.NewReplacer("|", `\|`, "<", "&lt;", "[", `\[`, "\r", "", "\n", " ")

func (x *exporter) writeREADME(w io.Writer, recordings []project.Recording) error {
	var out strings.Builder
	fmt.Fprintf(&out, "# %s\n\nRadio readings for tracking people, exported by Shadowfix %s.\n\n## Sites\n\n", plainText.Replace(x.Name), app.Version)
	out.WriteString("| site | nodes | floor (m) | walls | doors | obstacles |\n|---|---|---|---|---|---|\n")
	for i, l := range x.layouts {
		floor := l.Floor()
		fmt.Fprintf(&out, "| %d | %d %s | (%g, %g) to (%g, %g) | %d | %d | %d |\n", i, len(l.Nodes), x.Sites[i].Nodes,
			floor.Min.X, floor.Min.Y, floor.Max.X, floor.Max.Y, len(l.Walls), len(l.Doors), len(l.Obstacles))
	}
	out.WriteString("\n## Recordings\n\n| name | role | origin | site | seconds | readings | files | note |\n|---|---|---|---|---|---|---|---|\n")
	origins := map[site.Origin]string{site.Live: "recorded from readers", site.Replay: "imported from files", site.Simulated: "simulated"}
	for i, r := range x.Recordings {
		fmt.Fprintf(&out, "| %s | %s | %s | %d | %.1f | %d | %s | %s |\n", plainText.Replace(r.Name), r.Role, origins[r.Origin], r.Site,
			recordings[i].Span.Duration(), recordings[i].Readings, strings.Join(strings.Fields(r.Readings+" "+r.Truth+" "+r.Odometry), ", "), plainText.Replace(r.Note))
	}
	_, err := io.WriteString(w, out.String()+"\n"+aboutFiles)
	return err
}
