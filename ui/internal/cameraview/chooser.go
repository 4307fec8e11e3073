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

	"shadowfix/app/camera"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
)

const filesChoice = "Video or photos"

var resolutions = []string{"640 x 480", "1280 x 720", "1920 x 1080", "2560 x 1440", "3840 x 2160"}

// Chooser picks the project's camera, and any files to read in its place.
type Chooser struct {
	// Content is the widget to show.
	Content fyne.CanvasObject
	// OnDrop, if set, is called once dropped files have become the choice.
	OnDrop func()

	env              *kit.Env
	offered          []camera.Camera
	camera           camera.Camera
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
		c.choose(camera.Camera{Kind: camera.Files, Name: cmp.Or(strings.TrimSpace(text), camera.FilesCamera)})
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
		if !vision.HoldsPictures(paths) {
			return false
		}
		if c.take(paths); c.OnDrop != nil {
			c.OnDrop()
		}
		return true
	})
	return c
}

// Camera returns the choice.
func (c *Chooser) Camera() camera.Camera {
	camera := c.camera
	camera.Paths = c.paths
	return camera
}

func (c *Chooser) take(paths []string) {
	if c.paths = paths; c.camera.Kind != camera.Files {
		c.choose(camera.Camera{Kind: camera.Files, Name: camera.FilesCamera})
	}
	c.show()
}

func (c *Chooser) choose(cam camera.Camera) {
	c.camera = cam
	c.env.Error("Could not keep the choice of camera", camera.Choose(c.env.Project, cam))
	c.show()
}

// load looks again for webcams, which come and go.
func (c *Chooser) load() {
	c.camera, c.offered = camera.Chosen(c.env.Project), camera.List()
	if !slices.ContainsFunc(c.offered, func(o camera.Camera) bool { return title(o) == title(c.camera) }) {
		c.offered = append(c.offered, c.camera)
	}
	c.show()
}

func title(c camera.Camera) string {
	switch c.Kind {
	case camera.Files:
		return filesChoice
	case camera.Webcam:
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
	kit.SetVisible(c.webcam, c.camera.Kind == camera.Webcam)
	kit.SetVisible(c.files, c.camera.Kind == camera.Files)
}

// SwitchOn shows in the status bar, on every page, that a camera is on, until off is called.
func SwitchOn(env *kit.Env, task string, cam camera.Camera) (off func()) {
	key := "camera " + task
	switch cam.Kind {
	case camera.Webcam:
		env.Indicate(key, kit.Warning, "Camera on: "+cam.Name)
	case camera.SimulatedCamera:
		env.Indicate(key, kit.Info, "Simulated camera on")
	}
	return func() { env.Indicate(key, kit.Info, "") }
}

// Missing returns a view that explains a build without OpenCV, or nil in a full build.
func Missing() fyne.CanvasObject {
	if camera.CheckVision() == nil {
		return nil
	}
	return kit.Empty(theme.MediaVideoIcon(), "This build has no camera support",
		"It was made without OpenCV (the build tag nocv), which markers, surveys and camera truth need. "+
			"Install the full build, or place the nodes by hand on the Site page and import truth from a file.")
}
