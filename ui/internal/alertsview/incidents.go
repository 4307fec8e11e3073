//go:build !nogui

package alertsview

import (
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/visits"
	"shadowfix/assets"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const reloadInterval = 2 * time.Second

// incidents is the log, newest first.
type incidents struct {
	env   *kit.Env
	log   incidentLog
	list  *widget.List
	stage *fyne.Container
	none  fyne.CanvasObject
	table fyne.CanvasObject
}

type incidentLog struct {
	all  []visits.Incident
	zone *time.Location
}

// New makes the Alerts tab.
func New(env *kit.Env) fyne.CanvasObject {
	v := &incidents{env: env, none: kit.Empty(assets.VisitorsIcon, "No incidents", "Each time that a rule is broken it is listed here, and can be replayed on the map.")}
	v.list = kit.NewList(func() int { return len(v.log.all) }, v.describe, func(i int) {
		v.list.UnselectAll()
		openReplay(env, v.at(i), v.log.zone)
	})
	export := kit.NewButton("Export…", theme.DocumentSaveIcon(), func() {
		table := visits.IncidentTable(v.log.all, v.log.zone)
		env.Export("Export the incidents", "incidents.csv", table.WriteCSV)
	})
	v.table = kit.Inset(kit.Edges(kit.Edges(nil, nil, kit.Heading("Incidents"), export, kit.Line("Choose one to replay it.")), nil, nil, nil, v.list), 6, 10)
	v.stage = container.NewStack(v.none)
	env.OnShow(v.reload)
	env.Every(reloadInterval, v.reload)
	return kit.Beside(v.stage, newRules(env))
}

func (v *incidents) at(row int) visits.Incident { return v.log.all[max(len(v.log.all)-1-row, 0)] }

func (v *incidents) describe(row int) (name, detail string, level kit.Level) {
	i := v.at(row)
	name, detail = i.Text, time.Unix(i.From, 0).In(v.log.zone).Format("Mon 2 Jan 15:04")
	if i.Origin != site.Live {
		name = string(i.Origin) + ": " + name
	}
	if i.Ongoing {
		return name, detail + ", going on", kit.Bad
	}
	return name, detail + ", " + visitors.Duration(float64(i.To-i.From)), kit.Info
}

func (v *incidents) reload() {
	kit.Load(v.env, func(context.Context) (incidentLog, error) {
		settings, _ := visits.SettingsOf(v.env.Project) // the rules' panel tells why not
		all, err := visits.Incidents(v.env.Project, visits.AllTime, visits.TrackOrigins...)
		return incidentLog{all, settings.Zone()}, err
	}, func(log incidentLog, err error) {
		switch {
		case err != nil:
			kit.SetContent(v.stage, kit.Empty(assets.VisitorsIcon, "The incidents cannot be read", kit.Sentence(err.Error())))
		case len(log.all) == 0:
			kit.SetContent(v.stage, v.none)
		default:
			same := slices.Equal(log.all, v.log.all) && log.zone == v.log.zone
			if v.log = log; !same {
				v.list.Refresh()
			}
			kit.SetContent(v.stage, v.table)
		}
	})
}
