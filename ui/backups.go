//go:build !nogui

package ui

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/backup"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// editBackups says where backups go, makes one, and leads to a restore.
func (s *shell) editBackups() {
	env := s.open.env
	settings, _ := backup.SettingsOf(env.Project) // one that cannot be read is being replaced
	keep, folder, newest := kit.NewEntry(strconv.Itoa(settings.Keep)), kit.NewEntry(settings.Folder), kit.Paragraph(" ")
	folder.PlaceHolder = "Beside the project"
	showNewest := func() {
		kit.Load(env, func(context.Context) ([]backup.Backup, error) { return backup.List(env.Project.Path()) }, func(all []backup.Backup, _ error) {
			if kit.SetText(newest, "There is no backup yet."); len(all) > 0 {
				kit.SetText(newest, fmt.Sprintf("%s, the newest of %s.", kit.Count(len(all), "backup"), backupLabel(all[0])))
			}
		})
	}
	save := func() (err error) {
		typed := backup.Settings{Folder: strings.TrimSpace(folder.Text)}
		if typed.Keep, err = strconv.Atoi(strings.TrimSpace(keep.Text)); err != nil {
			return errors.New("the days to keep are a whole number")
		}
		if typed != settings {
			err = backup.Save(env.Project, typed)
		}
		if err == nil {
			settings = typed
		}
		return err
	}
	d := &kit.Dialog{Title: "Backups", Width: 560, Confirm: "Save", OnConfirm: save, Body: container.NewVBox(newest,
		kit.Fields(kit.Field{Label: "Days to keep", Input: keep}, kit.Field{Label: "Folder", Input: folder}),
		kit.Hint("One is made each day that the project is open; 0 days makes none. A folder on another disk is safest."))}
	d.Extra = []fyne.CanvasObject{
		kit.NewButton("Back up now", nil, func() {
			err := save()
			if d.SetError(err); err != nil {
				return
			}
			env.Run("Backing up", func(ctx context.Context, _ site.Progress) error {
				_, err := backup.Make(ctx, env.Project, time.Now())
				return err
			}, func(err error) {
				d.SetError(err)
				showNewest()
			})
		}),
		kit.NewButton("Restore…", nil, func() {
			d.Close()
			s.askRestore(env.Project.Path())
		}),
	}
	showNewest()
	env.Show(d)
}

func backupLabel(b backup.Backup) string { return b.Made.Format("Mon 2 Jan 2006, 15:04:05") }

// askRestore offers the backups of the project at path, which may be open, closed or ruined.
func (s *shell) askRestore(path string) {
	kit.Load(s.root, func(context.Context) ([]backup.Backup, error) { return backup.List(path) }, func(all []backup.Backup, err error) {
		var labels []string
		for _, b := range all {
			labels = append(labels, backupLabel(b))
		}
		labels = append(labels, "Another file…")
		which := kit.NewSelect(labels, labels[0], nil)
		d := &kit.Dialog{Title: "Restore " + filepath.Base(path), Confirm: "Restore", Danger: true, Focus: which, Body: container.NewVBox(
			kit.Fields(kit.Field{Label: "Go back to", Input: which}), kit.Hint("The project as it is now is kept beside it, under another name."))}
		d.OnConfirm = func() error {
			if d.Close(); which.SelectedIndex() < len(all) {
				s.restore(path, all[which.SelectedIndex()].Path)
			} else {
				s.root.OpenFile("Restore from", []string{project.Extension}, func(from string) { s.restore(path, from) })
			}
			return nil
		}
		s.root.Show(d).SetError(err)
	})
}

// explainUnreadable says why a project cannot even be read, and offers its backups if it has any.
func (s *shell) explainUnreadable(title, path string, cause error) {
	kit.Load(s.root, func(context.Context) ([]backup.Backup, error) { return backup.List(path) }, func(all []backup.Backup, _ error) {
		if len(all) == 0 {
			s.root.Error(title, cause)
			return
		}
		s.root.Show(&kit.Dialog{Title: title, Body: kit.NewNotice(kit.Bad, kit.Sentence(cause.Error())), Confirm: "Restore a backup…", OnConfirm: func() error {
			s.askRestore(path)
			return nil
		}})
	})
}

func (s *shell) restore(path, from string) {
	s.leaveProject(func() {
		var kept string
		s.root.Run("Restoring", func(ctx context.Context, _ site.Progress) (err error) {
			kept, err = backup.Restore(ctx, path, from)
			return err
		}, func(err error) {
			if s.root.Error("Could not restore the project", err) {
				return
			}
			s.openProject(path, func() {
				if s.Notify("Restored."); kept != "" {
					s.Notify("Restored. What was there is kept as " + filepath.Base(kept) + ".")
				}
			})
		})
	})
}
