//go:build !nogui

// Package cameraview is what the pages that use a camera share: the choice of
// camera, its picture, and the sign that it is on.
package cameraview

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
)

const filesChoice = "Video or photos"

var resolutions = []string{"640 x 480", "1280 x 720", "1920 x 1080", "2560 x 1440", "3840 x 2160"}

// Chooser picks the project's camera, and any files to read in its place.
type Chooser struct {
	// Content is the widget to show.
	Content fyne.CanvasObject

	env              *kit.Env
	offered          []app.Camera
	camera           app.Camera
	paths            []string
	kind, resolution *kit.Select
	name             *kit.Entry
	chosen           *widget.Label
	webcam, files    fyne.CanvasObject
}

// NewChooser returns a chooser, which also takes files dropped on its page.
func NewChooser(env *kit.Env) *Chooser {
	c := &Chooser{env: env, name: kit.NewEntry(""), chosen: kit.Line("")}
	c.kind = kit.NewSelect(nil, "", func(string) { c.choose(c.offered[c.kind.SelectedIndex()]) })
	c.resolution = kit.NewSelect(resolutions, "", func(text string) {
		camera := c.camera
		_, _ = fmt.Sscanf(text, "%d x %d", &camera.Width, &camera.Height) // one of our own choices
		c.choose(camera)
	})
	c.name.OnDone = func(text string) {
		c.choose(app.Camera{Kind: app.CameraFiles, Name: cmp.Or(strings.TrimSpace(text), app.FilesCamera)})
	}
	take := func(path string) { c.take([]string{path}) }
	c.webcam = kit.Fields(kit.Field{Label: "Size", Input: c.resolution})
	c.files = container.NewVBox(kit.Fields(kit.Field{Label: "Taken by", Input: c.name}), container.NewGridWithColumns(2,
		kit.NewButton("File…", theme.FileVideoIcon(), func() {
			env.OpenFile("Choose a video or a photo", slices.Concat(vision.VideoEndings, vision.PhotoEndings), take)
		}),
		kit.NewButton("Folder…", theme.FolderOpenIcon(), func() { env.OpenFolder("Choose a folder of photos", take) }),
	), c.chosen)
	c.Content = container.NewVBox(kit.Fields(kit.Field{Label: "Source", Input: c.kind}), c.webcam, c.files)
	env.OnShow(c.load)
	env.OnDrop(func(paths []string) bool {
		ending := strings.ToLower(filepath.Ext(paths[0]))
		ours := ending == "" || slices.Contains(vision.VideoEndings, ending) || slices.Contains(vision.PhotoEndings, ending)
		if ours {
			c.take(paths)
		}
		return ours
	})
	return c
}

// Camera returns the choice.
func (c *Chooser) Camera() app.Camera {
	camera := c.camera
	camera.Paths = c.paths
	return camera
}

func (c *Chooser) take(paths []string) {
	if c.paths = paths; c.camera.Kind != app.CameraFiles {
		c.choose(app.Camera{Kind: app.CameraFiles, Name: app.FilesCamera})
	}
	c.show()
}

func (c *Chooser) choose(camera app.Camera) {
	c.camera = camera
	c.env.Error("Could not keep the choice of camera", c.env.Project.SetCamera(camera))
	c.show()
}

// load looks again for webcams, which come and go.
func (c *Chooser) load() {
	c.camera, c.offered = c.env.Project.Camera(), app.Cameras()
	if !slices.ContainsFunc(c.offered, func(o app.Camera) bool { return title(o) == title(c.camera) }) {
		c.offered = append(c.offered, c.camera)
	}
	c.show()
}

func title(c app.Camera) string {
	switch c.Kind {
	case app.CameraFiles:
		return filesChoice
	case app.Webcam:
		return fmt.Sprintf("%d: %s", c.Index, c.Name)
	}
	return c.Name
}

func (c *Chooser) show() {
	var titles []string
	for _, o := range c.offered {
		titles = append(titles, title(o))
	}
	c.kind.Set(titles, title(c.camera))
	c.resolution.Set(resolutions, fmt.Sprintf("%d x %d", c.camera.Width, c.camera.Height))
	c.name.Set(c.camera.Name)
	switch len(c.paths) {
	case 0:
		kit.SetText(c.chosen, "Choose, or drop files here")
	case 1:
		kit.SetText(c.chosen, filepath.Base(c.paths[0]))
	default:
		kit.SetText(c.chosen, kit.Count(len(c.paths), "file"))
	}
	kit.SetVisible(c.webcam, c.camera.Kind == app.Webcam)
	kit.SetVisible(c.files, c.camera.Kind == app.CameraFiles)
}

// SwitchOn shows in the status bar, on every page, that a camera is on, until off is called.
func SwitchOn(env *kit.Env, task string, camera app.Camera) (off func()) {
	key := "camera " + task
	switch camera.Kind {
	case app.Webcam:
		env.Indicate(key, kit.Warning, "Camera on: "+camera.Name)
	case app.SimulatedCamera:
		env.Indicate(key, kit.Info, "Simulated camera on")
	}
	return func() { env.Indicate(key, kit.Info, "") }
}

// Missing returns a view that explains a build without OpenCV, or nil in a full build.
func Missing() fyne.CanvasObject {
	if app.CheckVision() == nil {
		return nil
	}
	return kit.Empty(theme.MediaVideoIcon(), "This build has no camera support",
		"It was made without OpenCV (the build tag nocv), which markers, surveys and camera truth need. "+
			"Install the full build, or place the nodes by hand on the Site page and import truth from a file.")
}
