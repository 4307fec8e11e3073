//go:build !nogui

package truthtab

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/camera"
	"shadowfix/ui/internal/cameraview"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
)

// otherCameras chooses the cameras that watch beside the first, and which one's picture is shown.
type otherCameras struct {
	content fyne.CanvasObject
	env     *kit.Env
	chooser *cameraview.Chooser
	button  *kit.Button
	picture *kit.Select
	showing fyne.CanvasObject
	chosen  []camera.Camera
}

func newOtherCameras(env *kit.Env, chooser *cameraview.Chooser) *otherCameras {
	o := &otherCameras{env: env, chooser: chooser, picture: kit.NewSelect(nil, "", nil)}
	o.button = kit.NewButton("More cameras…", theme.ContentAddIcon(), o.ask)
	o.showing = kit.Fields(kit.Field{Label: "Picture", Input: o.picture})
	o.showing.Hide()
	o.content = container.NewVBox(o.button, o.showing)
	return o
}

func (o *otherCameras) ask() {
	offered := camera.Beside(o.chooser.Camera())
	body := container.NewVBox(kit.Hint("A hat that one camera loses is taken from another. Each needs its own calibration, and three surveyed markers in view."))
	if len(offered) == 0 {
		body.Add(kit.NewNotice(kit.Info, "Choose a webcam, and plug in another. For several videos, use Truth from a video."))
	}
	checks := make([]*widget.Check, len(offered))
	for i, c := range offered {
		label := fmt.Sprintf("%d: %s", c.Index, c.Name)
		if c.Kind == camera.SimulatedCamera {
			label = "A second simulated camera, on the opposite wall"
		}
		checks[i] = kit.NewCheck(label, slices.ContainsFunc(o.chosen, c.Is), nil)
		body.Add(checks[i])
	}
	o.env.Show(&kit.Dialog{Title: "More cameras", Confirm: "Use these", Body: body, OnConfirm: func() error {
		o.chosen = nil
		for i, check := range checks {
			if check.Checked {
				o.chosen = append(o.chosen, offered[i])
			}
		}
		o.count()
		return nil
	}})
}

func (o *otherCameras) count() {
	if len(o.chosen) == 0 {
		o.button.SetText("More cameras…")
		return
	}
	o.button.SetText(kit.Count(1+len(o.chosen), "camera") + "…")
}

// switchOn returns those of the chosen cameras that can watch beside the first.
func (o *otherCameras) switchOn(first camera.Camera) (others []camera.Other) {
	names, before := []string{"Camera 1"}, o.chosen
	o.chosen = slices.DeleteFunc(camera.Beside(first), func(c camera.Camera) bool { return !slices.ContainsFunc(before, c.Is) })
	for _, c := range o.chosen {
		others, names = append(others, camera.Other{Camera: c, Lens: camera.LensOf(o.env.Project, c.Name)}), append(names, fmt.Sprint("Camera ", len(names)+1))
	}
	o.count()
	o.picture.Set(names, names[0])
	o.button.Hide()
	kit.SetVisible(o.showing, len(others) > 0)
	return others
}

func (o *otherCameras) switchOff() {
	o.showing.Hide()
	kit.SetVisible(o.button, true)
}

// shown returns the number of the camera whose picture is wanted.
func (o *otherCameras) shown() int { return max(o.picture.SelectedIndex(), 0) }

// otherVideos is the part of a form that takes further cameras' videos.
type otherVideos struct {
	content *fyne.Container
	first   camera.Camera
	rows    []otherVideo
	// grew is called when a video has been added.
	grew func()
}

type otherVideo struct{ path, lens, starts *kit.Entry }

func newOtherVideos(env *kit.Env, first camera.Camera) *otherVideos {
	o, forms := &otherVideos{first: first}, container.NewVBox()
	scroll := container.NewVScroll(forms)
	var add *kit.Button
	add = kit.NewButton("Add another camera's video", theme.ContentAddIcon(), func() {
		path, pathRow := env.PathEntry("Choose the video", vision.VideoEndings)
		lens, lensRow := env.PathEntry("Choose its calibration", []string{".yml", ".yaml"})
		row := otherVideo{path, lens, kit.NewEntry("")}
		lens.PlaceHolder, row.starts.PlaceHolder = "The same as the first", "Found from the data"
		o.rows = append(o.rows, row)
		fields := []kit.Field{{Label: fmt.Sprint("Video ", len(o.rows)+1), Input: pathRow}, {Label: "Calibration", Input: lensRow}, {Label: "Starts later by (s)", Input: row.starts}}
		if first.Kind == camera.SimulatedCamera {
			path.Set("Simulated, from the opposite wall")
			path.Disable()
		}
		form := kit.Fields(fields...)
		forms.Add(form)
		scroll.SetMinSize(fyne.NewSize(0, form.MinSize().Height))
		scroll.ScrollToBottom()
		kit.SetEnabled(add, len(o.rows) < camera.MaxCameras-1)
		o.grew()
	})
	o.content = container.NewVBox(scroll, add)
	return o
}

// cameras returns the videos that were named. One with no calibration has the first one's.
func (o *otherVideos) cameras(first camera.Lens) (others []camera.Other, err error) {
	for _, row := range o.rows {
		other := camera.Other{Camera: o.first, Lens: first}
		if path := strings.TrimSpace(row.path.Text); path == "" {
			continue
		} else if o.first.Kind != camera.SimulatedCamera {
			other.Camera.Kind, other.Camera.Paths = camera.Files, []string{path}
		}
		if path := strings.TrimSpace(row.lens.Text); path != "" {
			if other.Lens, err = camera.LensFile(path); err != nil {
				return nil, err
			}
		}
		if strings.TrimSpace(row.starts.Text) != "" {
			starts, err := kit.Number("video's start", row.starts.Text)
			if err != nil {
				return nil, err
			}
			other.Starts = &starts
		}
		others = append(others, other)
	}
	return others, nil
}
