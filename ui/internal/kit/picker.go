//go:build !nogui

package kit

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
)

const lastFolderKey = "lastFolder"

// OpenFile asks for a file that exists. The list shows those with one of the
// extensions, such as ".csv", or all if there are none; any path can be typed.
func (e *Env) OpenFile(title string, extensions []string, chosen func(path string)) {
	(&picker{env: e, extensions: extensions, chosen: chosen}).show(title, "Open")
}

// OpenFolder asks for a folder that exists.
func (e *Env) OpenFolder(title string, chosen func(path string)) {
	(&picker{env: e, wantFolder: true, chosen: chosen}).show(title, "Choose")
}

// SaveFile asks where to write, and proposes a name. A name typed without an
// extension gets the proposed one. It asks before a file is replaced, and
// itself writes nothing.
func (e *Env) SaveFile(title, name string, chosen func(path string)) {
	e.savePicker(name, chosen).show(title, "Save")
}

// NewFile is SaveFile for what must never replace a file, such as a project.
func (e *Env) NewFile(title, name string, chosen func(path string)) {
	p := e.savePicker(name, chosen)
	p.mustBeNew = true
	p.show(title, "Save")
}

func (e *Env) savePicker(name string, chosen func(path string)) *picker {
	name = strings.NewReplacer("/", "-", `\`, "-").Replace(name)
	return &picker{env: e, name: name, extensions: []string{filepath.Ext(name)}, chosen: chosen}
}

// picker is a file dialog. Fyne's own takes no typed path, cannot be worked by
// keyboard, and empties a file as soon as it is chosen for saving.
type picker struct {
	env                   *Env
	extensions            []string
	wantFolder, mustBeNew bool
	// name is the proposed name when saving, and otherwise empty.
	name   string
	chosen func(path string)

	dialog  *Dialog
	path    *Entry
	list    *widget.List
	nothing *widget.Label
	folder  string
	entries []folderEntry
	reading Newest[[]folderEntry]
	// shown are the entries that fit what has been typed.
	shown []folderEntry
	// cursor is the row that the arrow keys have reached, or -1.
	cursor int
}

type folderEntry struct {
	name   string
	folder bool
}

func (p *picker) show(title, verb string) {
	p.path = NewEntry("")
	p.path.onKey = p.key
	p.path.OnChanged = p.typed
	p.list = widget.NewList(
		func() int { return len(p.shown) },
		func() fyne.CanvasObject {
			return container.NewBorder(nil, nil, Inset(widget.NewIcon(nil), 0, 4), nil, &widget.Label{Truncation: fyne.TextTruncateEllipsis})
		},
		func(i int, row fyne.CanvasObject) {
			parts, icon := row.(*fyne.Container).Objects, theme.DocumentIcon()
			if p.shown[i].folder {
				icon = theme.NewPrimaryThemedResource(theme.FolderIcon())
			}
			parts[0].(*widget.Label).SetText(p.shown[i].name)
			parts[1].(*fyne.Container).Objects[0].(*widget.Icon).SetResource(icon)
		})
	p.nothing = &widget.Label{Text: "Nothing here fits. Go to another folder, or type a path.", Importance: widget.LowImportance}
	p.list.HideSeparators = true
	p.list.OnSelected = p.clicked
	home, _ := os.UserHomeDir()
	buttons := container.NewHBox(
		NewButton("Up", theme.MoveUpIcon(), func() { p.enter(filepath.Dir(p.folder)) }),
		NewButton("Home", theme.HomeIcon(), func() { p.enter(home) }),
	)
	p.dialog = p.env.Show(&Dialog{
		Title: title, Width: 660, Confirm: verb, Focus: p.path, OnConfirm: p.confirm,
		Body: container.NewVBox(
			container.NewBorder(nil, nil, widget.NewLabel("Path"), buttons, p.path),
			container.NewStack(NewSurface(assets.ColourCard, 8), Height(300, Inset(p.list, 4, 4)), container.NewCenter(p.nothing)),
		),
	})
	p.enter(startFolder())
	p.path.SelectAll()
}

func startFolder() string {
	if last := fyne.CurrentApp().Preferences().String(lastFolderKey); isFolder(last) {
		return last
	}
	if here, err := os.Getwd(); err == nil && filepath.Dir(here) != here {
		return here
	}
	home, _ := os.UserHomeDir()
	return home
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func withSeparator(folder string) string {
	return strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator)
}

func (p *picker) enter(folder string) {
	p.path.Set(withSeparator(folder) + p.name)
	p.env.Window.Canvas().Focus(p.path)
}

// resolve returns the whole path that text means. A bare name is in the folder shown.
func (p *picker) resolve(text string) string {
	text = strings.Trim(strings.TrimSpace(text), `"`)
	if home, err := os.UserHomeDir(); err == nil && (text == "~" || strings.HasPrefix(text, "~/")) {
		return filepath.Join(home, text[1:])
	}
	if filepath.IsAbs(text) {
		return filepath.Clean(text)
	}
	return filepath.Join(p.folder, text)
}

// typed makes the list follow the path.
func (p *picker) typed(text string) {
	if folder, _ := filepath.Split(text); filepath.IsAbs(folder) || strings.HasPrefix(folder, "~/") {
		p.read(p.resolve(folder))
	}
	p.filter()
}

// read lists a folder in the background, since it may be on a slow network.
func (p *picker) read(folder string) {
	if folder == p.folder {
		return
	}
	p.folder, p.entries = folder, nil
	p.reading.Load(p.env, func(context.Context) ([]folderEntry, error) { return p.listing(folder), nil }, func(entries []folderEntry, _ error) {
		p.entries = entries
		p.filter()
	})
}

// listing returns what a folder offers, folders first. One that cannot be read offers nothing.
func (p *picker) listing(folder string) []folderEntry {
	all, _ := os.ReadDir(folder)
	var folders, files []folderEntry
	for _, entry := range all {
		name := entry.Name()
		fits := func(extension string) bool { return strings.HasSuffix(strings.ToLower(name), extension) }
		switch {
		case strings.HasPrefix(name, "."):
		case entry.IsDir(), entry.Type()&fs.ModeSymlink != 0 && isFolder(filepath.Join(folder, name)):
			folders = append(folders, folderEntry{name, true})
		case !p.wantFolder && (len(p.extensions) == 0 || slices.ContainsFunc(p.extensions, fits)):
			files = append(files, folderEntry{name, false})
		}
	}
	return append(folders, files...)
}

func (p *picker) filter() {
	_, start := filepath.Split(strings.ToLower(p.path.Text))
	whole := slices.ContainsFunc(p.entries, func(e folderEntry) bool { return strings.ToLower(e.name) == start })
	p.shown, p.cursor = nil, -1
	for _, entry := range p.entries {
		if p.name != "" || whole || strings.HasPrefix(strings.ToLower(entry.name), start) {
			p.shown = append(p.shown, entry)
		}
	}
	SetVisible(p.nothing, len(p.shown) == 0 && p.name == "" && !p.wantFolder)
	p.list.UnselectAll()
	p.list.Refresh()
}

// key lets the arrows walk the list while the path keeps the focus.
func (p *picker) key(key fyne.KeyName) bool {
	step := map[fyne.KeyName]int{fyne.KeyDown: 1, fyne.KeyUp: -1}[key]
	if step == 0 || len(p.shown) == 0 {
		return false
	}
	p.cursor = min(max(p.cursor+step, 0), len(p.shown)-1)
	p.propose(p.shown[p.cursor])
	p.list.Select(p.cursor)
	return true
}

// propose puts an entry in the path and leaves the list as it is.
func (p *picker) propose(entry folderEntry) {
	p.path.OnChanged = nil
	p.path.Set(filepath.Join(p.folder, entry.name))
	p.path.OnChanged = p.typed
}

func (p *picker) clicked(i int) {
	switch entry := p.shown[i]; {
	case i == p.cursor:
	case entry.folder:
		p.enter(filepath.Join(p.folder, entry.name))
	default:
		p.cursor = i
		p.propose(entry)
		p.env.Window.Canvas().Focus(p.path)
	}
}

func (p *picker) confirm() error {
	path := p.resolve(p.path.Text)
	switch folder := isFolder(path); {
	case folder && (!p.wantFolder || p.cursor >= 0):
		p.enter(path)
		return StayOpen
	case p.wantFolder && !folder:
		return fmt.Errorf("there is no folder %s", path)
	case p.name != "":
		return p.confirmSave(path)
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no file %s", path)
	}
	p.finish(path)
	return nil
}

func (p *picker) confirmSave(path string) error {
	if filepath.Ext(path) == "" {
		path += filepath.Ext(p.name)
	}
	if !isFolder(filepath.Dir(path)) {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	}
	if _, err := os.Stat(path); err == nil {
		if p.mustBeNew {
			return fmt.Errorf("%s exists already; choose another name", filepath.Base(path))
		}
		p.env.Confirm("Replace "+filepath.Base(path)+"?", "A file of that name exists. What it holds now will be lost.", "Replace", func() { p.finish(path) })
		return StayOpen
	}
	p.finish(path)
	return nil
}

func (p *picker) finish(path string) {
	fyne.CurrentApp().Preferences().SetString(lastFolderKey, filepath.Dir(path))
	p.dialog.Close()
	p.chosen(path)
}

// PathEntry returns an entry for a file's path in a row with a button to browse for it.
func (e *Env) PathEntry(title string, extensions []string) (entry *Entry, row fyne.CanvasObject) {
	entry = NewEntry("")
	browse := NewButton("Browse…", nil, func() {
		e.OpenFile(title, extensions, func(path string) {
			entry.Set(path)
			if entry.OnDone != nil {
				entry.OnDone(path)
			}
		})
	})
	return entry, container.NewBorder(nil, nil, nil, browse, entry)
}
