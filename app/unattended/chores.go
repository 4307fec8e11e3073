// Package unattended is what a room needs when nobody tends it: starting by
// itself, its daily backup and weekly report, and a PIN on the kiosk.
package unattended

import (
	"context"
	"strings"
	"time"

	"shadowfix/app/backup"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/weekly"
	"shadowfix/readers"
)

// choresEvery is how often it is seen whether a chore is due, and a failed one tried again.
const choresEvery = 10 * time.Minute

const tellSomeone = "Counting goes on. Tell whoever set the room up."

var (
	backupFault = live.Fault{Kind: "backup", Status: live.Degraded, Headline: "Today's backup was not made", Advice: tellSomeone}
	reportFault = live.Fault{Kind: "report", Status: live.Degraded, Headline: "The weekly report was not written", Advice: tellSomeone}
)

// News is how one chore went.
type News struct {
	// Fault is what the room's health should say if Err is not nil.
	Fault live.Fault
	Err   error
	// Done is a sentence on what was written, or empty if nothing was due.
	Done string
}

// Chores makes each day's backup and each week's report, now and until ctx
// ends, if this process is the one that has the project.
func Chores(ctx context.Context, p *project.Project, tell func(News)) {
	var looked time.Time
	var revision uint64
	var last destinations
	for going := p.IsHolder(); going; going = readers.Sleep(ctx, time.Second) {
		// By the wall clock, which also runs while the computer sleeps.
		now, chosen := time.Now().Round(0), last
		if r := p.Revision(); r != revision || looked.IsZero() {
			revision, chosen = r, destinationsOf(p)
		}
		if chosen == last && now.Sub(looked).Abs() < choresEvery {
			continue
		}
		looked, last = now, chosen
		made, err := backup.MakeIfDue(ctx, p, now)
		report(ctx, tell, News{Fault: backupFault, Err: err}, "Backed up to ", made.Path)
		written, err := weekly.WriteDue(ctx, p, now)
		report(ctx, tell, News{Fault: reportFault, Err: err}, "Wrote ", strings.Join(written, ", "))
	}
}

// destinations is where the chores write. A change has them tried at once, since it may mend a failure.
type destinations struct {
	backups backup.Settings
	reports string
}

// destinationsOf leaves it to the chores to say that a setting cannot be read.
func destinationsOf(p *project.Project) (d destinations) {
	d.backups, _ = backup.SettingsOf(p)
	d.reports, _ = weekly.Folder(p)
	return d
}

func report(ctx context.Context, tell func(News), n News, verb, files string) {
	if files != "" {
		n.Done = verb + files
	}
	if ctx.Err() == nil {
		tell(n)
	}
}
