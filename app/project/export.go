package project

import (
	"context"
	"fmt"
	"io"

	"shadowfix/app"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// Exports lists the parts of a recording that Export takes.
var Exports = []string{"readings", "truth", "nodes", "odometry"}

// Export writes one part of a recording as an exchange file.
func (p *Project) Export(ctx context.Context, w io.Writer, r Recording, what string, progress site.Progress) error {
	switch {
	case what == "readings":
		return logfile.WriteReadings(ctx, w, WithProgress(p.Readings(r), r.Readings, "Exporting "+r.Name, progress), r.Clock, r.Origin)
	case what == "nodes":
		layout, err := p.LayoutOf(r)
		if err != nil {
			return err
		}
		return logfile.WriteNodes(w, layout.Nodes)
	case what == "truth" && r.HasTruth:
		truth, err := p.Truth(r)
		if err != nil {
			return err
		}
		return logfile.WriteTruth(w, truth, r.Clock)
	case what == "odometry" && r.HasOdometry:
		steps, err := p.Odometry(r)
		if err != nil {
			return err
		}
		return logfile.WriteOdometry(w, steps, r.Clock)
	case what == "truth", what == "odometry":
		return fmt.Errorf("recording %q has no %s", r.Name, what)
	}
	return app.Mistake(fmt.Errorf("%q cannot be exported; choose from %s", what, app.Listed(Exports, len(Exports))))
}
