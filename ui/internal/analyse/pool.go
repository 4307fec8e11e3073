//go:build !nogui

package analyse

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// pool is what is scored together with the chosen recording.
type pool struct {
	names []string
	// projects are the paths of others, of which every run with truth is taken.
	projects []string
}

// subjects starts with the chosen recording, which is the one replayed.
func (c *comparison) subjects() []study.Subject {
	names := []string{c.page.chosen.Name}
	for _, name := range c.pool.names {
		if name != names[0] && slices.Contains(namesOf(c.page.recordings), name) {
			names = append(names, name)
		}
	}
	subjects := []study.Subject{{Names: names}}
	for _, path := range c.pool.projects {
		subjects = append(subjects, study.Subject{Path: path})
	}
	return subjects
}

func (c *comparison) poolLabel() string {
	subjects := c.subjects()
	var with []string
	if n := len(subjects[0].Names) - 1; n > 0 {
		with = append(with, kit.Count(n, "run"))
	}
	if n := len(subjects) - 1; n > 0 {
		with = append(with, kit.Count(n, "project"))
	}
	if with == nil {
		return "Pool with others…"
	}
	return "With " + strings.Join(with, " and ") + "…"
}

func (c *comparison) editPool() {
	next := pool{slices.Clone(c.pool.names), slices.Clone(c.pool.projects)}
	rows := container.NewVBox()
	tick := func(label, item string, list *[]string) {
		rows.Add(kit.NewCheck(label, slices.Contains(*list, item), func(on bool) {
			if *list = slices.DeleteFunc(*list, func(other string) bool { return other == item }); on {
				*list = append(*list, item)
			}
		}))
	}
	tickProject := func(path string) { tick("Every run of "+filepath.Base(path), path, &next.projects) }
	for _, r := range slices.Backward(c.page.recordings) {
		if r.HasTruth && r.Role == site.Run && r.ID != c.page.chosen.ID {
			tick(r.Name, r.Name, &next.names)
		}
	}
	for _, path := range next.projects {
		tickProject(path)
	}
	another := kit.NewButton("Another project…", nil, func() {
		c.page.env.OpenFile("Pool with the runs of a project", []string{project.Extension}, func(path string) {
			if !slices.Contains(next.projects, path) {
				next.projects = append(next.projects, path)
				tickProject(path)
			}
		})
	})
	about := kit.Hint("Scores and figures pool these runs with " + c.page.chosen.Name + ". For several seeds, see Options.")
	body := kit.Edges(about, container.NewHBox(another), nil, nil, kit.Height(200, container.NewVScroll(rows)))
	c.page.env.Show(&kit.Dialog{Title: "Pool recordings", Body: body, Confirm: "Apply", OnConfirm: func() error {
		c.pool = next
		c.showRows()
		c.run()
		return nil
	}})
}
