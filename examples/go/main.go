// This program tracks a recording with a method of its own, using only the
// packages that Shadowfix offers, and writes tracks that evaluate can score:
//
//	go run ./examples/go lab.shadowfix empty walk > mine.csv
//	shadowfix evaluate lab.shadowfix walk --tracks mine.csv
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/store"
	"shadowfix/trackers"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("give a project, the name of its baseline and the name of a run")
	}
	if err := track(context.Background(), os.Stdout, os.Args[1], os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

func track(ctx context.Context, w io.Writer, path, baselineName, runName string) error {
	project, err := store.Open(path, store.Read)
	if err != nil {
		return err
	}
	defer project.Close()
	baseline, baselineErr := find(project, baselineName)
	run, runErr := find(project, runName)
	if err := errors.Join(baselineErr, runErr); err != nil {
		return err
	}
	layout, err := project.Layout(run.Layout)
	if err != nil {
		return err
	}
	setup := trackers.Setup{Layout: layout, Baseline: project.Readings(baseline.ID, store.Always)}
	out := logfile.NewTrackWriter(w, run.Clock)
	var writeErr error
	_, err = trackers.Run(ctx, method, setup, project.Readings(run.ID, store.Always), nil, func(u site.Update) {
		writeErr = cmp.Or(writeErr, out.Write(u))
	})
	return cmp.Or(err, writeErr, out.Flush())
}

func find(project *store.Store, name string) (store.Recording, error) {
	all, err := project.Recordings()
	if i := slices.IndexFunc(all, func(r store.Recording) bool { return r.Name == name }); i >= 0 {
		return all[i], nil
	}
	return store.Recording{}, cmp.Or(err, fmt.Errorf("there is no recording %q", name))
}
