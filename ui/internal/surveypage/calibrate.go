//go:build !nogui

package surveypage

import (
	"context"
	"fmt"
	"io"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
	"shadowfix/vision/lens"
)

type calibration struct {
	env             *kit.Env
	capture         *capture
	corners, square *kit.Entry
	kept            *fyne.Container
}

func (p *page) newCalibrateStep(env *kit.Env) fyne.CanvasObject {
	c := &calibration{env: env, kept: container.NewVBox(),
		corners: kit.NewEntry(vision.DefaultBoard.String()), square: kit.NewEntry(kit.Metres(vision.DefaultBoard.Square))}
	c.capture = newCapture(env, "Calibrate the lens", kit.Empty(theme.MediaPhotoIcon(), "Optional: show the chessboard to the camera",
		"A survey finds the lens by itself, and says when a calibration would help. A ChArUco board works too, even partly in view. "+
			"Move it through every part of the picture, tilt it each way, and hold it still a moment each time. "+
			"Sharp, new views are picked by themselves, and the parts still to cover are struck out. No picture is stored."), c.begin)
	env.OnChange(c.list)
	panel := kit.Column(
		kit.Section("Camera", c.capture.chooser.Content, c.capture.controls(), c.capture.outcome()),
		kit.Section("Its calibrations", c.kept, kit.NewButton("Import OpenCV YAML…", theme.FolderOpenIcon(), c.importFile)),
		kit.Section("Plain chessboard", kit.Fields(kit.Field{Label: "Inner corners", Input: c.corners}, kit.Field{Label: "Square (m)", Input: c.square})),
	)
	return step(c.capture.view(), panel, p.next(filmStep, "film the room"))
}

func (c *calibration) begin() {
	var board vision.Board
	square, err := kit.Number("square", c.square.Text)
	if err == nil {
		board, err = vision.ParseBoard(c.corners.Text, square)
	}
	if err != nil {
		c.capture.notice.SetError(err)
		return
	}
	var result vision.Calibration
	c.capture.start(func(ctx context.Context, f camera.Filming) (err error) {
		if result, err = camera.Calibrate(ctx, f, board); err != nil {
			return err
		}
		return camera.KeepLens(c.env.Project, result.Camera)
	}, func(err error) {
		if err == nil {
			c.capture.notice.Set(kit.Good, "Calibrated at "+result.String())
		}
	})
}

func (c *calibration) list() {
	lenses, err := camera.Lenses(c.env.Project, c.capture.chooser.Camera().Name)
	c.env.Error("Could not read the calibrations", err)
	c.kept.RemoveAll()
	for _, l := range lenses {
		c.kept.Add(kit.Edges(nil, nil, nil, kit.NewButton("Export…", nil, func() { c.export(l) }), kit.Line(describe(l))))
	}
	if len(lenses) == 0 {
		c.kept.Add(kit.Hint("None yet. One is kept for each resolution, for all your projects."))
	}
}

func describe(l lens.Camera) string {
	text := "Size not stated"
	if l.Width > 0 {
		text = fmt.Sprintf("%d x %d", l.Width, l.Height)
	}
	if l.Error > 0 {
		text += fmt.Sprintf(", %.2f px", l.Error)
	}
	return text
}

func (c *calibration) export(l lens.Camera) {
	c.env.Export("Export the calibration", "camera.yml", func(w io.Writer) error {
		_, err := w.Write(l.YAML())
		return err
	})
}

func (c *calibration) importFile() {
	c.env.OpenFile("Import a calibration", []string{".yml", ".yaml"}, func(path string) {
		name := c.capture.chooser.Camera().Name
		c.env.Go(func(context.Context) error { return camera.ImportLens(c.env.Project, path, name) }, c.capture.notice.SetError)
	})
}
