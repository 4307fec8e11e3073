package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/vision"
	"shadowfix/vision/marker"
)

const sourcesHelp = "Pictures come from photos, videos and folders of them, from webcam:0 (or webcam:0@1920x1080),\nor from sim:, a simulated camera in the demo room."

func dictionaryFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "dictionary", marker.DefaultDictionary, "the `NAME` of the markers' dictionary")
	complete(cmd, "dictionary", marker.DictionaryNames()...)
}

func markerFlags(cmd *cobra.Command, m *camera.Markers) {
	dictionaryFlag(cmd, &m.Dictionary)
	cmd.Flags().Float64Var(&m.Size, "size", marker.DefaultSize, "the side of a marker's black square in `METRES`")
}

// projectMarkers fills in from a project what the command line did not say.
func projectMarkers(cmd *cobra.Command, m *camera.Markers, saved camera.Markers) {
	if !cmd.Flags().Changed("dictionary") {
		m.Dictionary = saved.Dictionary
	}
	if !cmd.Flags().Changed("size") {
		m.Size = saved.Size
	}
	if !cmd.Flags().Changed("origin") {
		m.Origin = saved.Origin
	}
	if !cmd.Flags().Changed("size-of") {
		m.Sizes = saved.Sizes
	}
	if !cmd.Flags().Changed("ignore") {
		m.Ignore = saved.Ignore
	}
}

// boardFlags adds --board and --square, and returns how to read them.
func boardFlags(cmd *cobra.Command) func() (vision.Board, error) {
	corners := cmd.Flags().String("board", vision.DefaultBoard.String(), "the chessboard's inner corners, as `COLSxROWS`")
	square := cmd.Flags().Float64("square", vision.DefaultBoard.Square, "the side of one square in `METRES`")
	return func() (vision.Board, error) {
		board, err := vision.ParseBoard(*corners, *square)
		if err != nil {
			return board, app.Mistake(err)
		}
		return board, nil
	}
}

// filmingFlags adds the flags of every command that films, and returns how to
// start. With a webcam the first Ctrl+C only ends the filming, so the work must
// use the context that comes back.
func filmingFlags(cmd *cobra.Command) func(sources []string) (context.Context, camera.Filming, error) {
	var length seconds
	cmd.Flags().Var(&length, "for", "film with a webcam for this long, in place of until Ctrl+C")
	name := cmd.Flags().String("camera-name", "", "the `NAME` under which this camera's calibrations are kept")
	return func(sources []string) (context.Context, camera.Filming, error) {
		cam, err := camera.Parse(sources)
		if *name != "" {
			cam.Name = *name
		}
		ctx, f := cmd.Context(), camera.Filming{Camera: cam, Progress: progress(cmd), Warn: func(text string) { warn(cmd, text) }}
		if err != nil {
			return ctx, f, err
		}
		if err := camera.CheckVision(); err != nil || cam.Kind != camera.Webcam {
			return ctx, f, err
		}
		filming, finish := context.WithCancel(ctx)
		time.AfterFunc(time.Duration(float64(time.Second)*cmp.Or(float64(length), 1e9)), finish)
		f.Finish = filming.Done()
		say(cmd, "Switching %s on. Ctrl+C ends the filming. No picture is stored.", cam.Name)
		return context.WithoutCancel(ctx), f, nil
	}
}

// withOptionalProject is withProject, but gives work nil if there is no path.
func withOptionalProject(open func(string) (*project.Project, error), path string, work func(*project.Project) error) error {
	if path == "" {
		return work(nil)
	}
	return withProject(open, path, work)
}

// lensOf returns the calibration in a file, or else the project's or the user's.
func lensOf(path string, p *project.Project, cam camera.Camera) (camera.Lens, error) {
	switch {
	case path != "":
		return camera.LensFile(path)
	case p != nil || cam.Named():
		return camera.LensOf(p, cam.Name), nil
	}
	return nil, wrongCall("--camera FILE is missing; 'shadowfix camera' makes that calibration")
}

func detectCommand() *cobra.Command {
	var dictionary string
	cmd := &cobra.Command{
		Use: "detect IMAGE", GroupID: groupCamera, Args: arguments("IMAGE"),
		Short:   "List the markers in a photo",
		Long:    "Detect writes CSV with each marker's id and corners, in pixels, clockwise from its top left.",
		Example: "  shadowfix detect wall.jpg --dictionary 6x6_250",
		RunE: func(cmd *cobra.Command, args []string) error {
			seen, why, err := camera.Detect(args[0], dictionary)
			if err != nil {
				return err
			}
			if why != "" {
				warn(cmd, args[0]+": "+why)
			}
			text := []byte("id,x0,y0,x1,y1,x2,y2,x3,y3\n")
			for _, s := range seen {
				text = fmt.Append(text, s.ID)
				for _, c := range s.Corners {
					text = fmt.Appendf(text, ",%.2f,%.2f", c.X, c.Y)
				}
				text = append(text, '\n')
			}
			_, err = output(cmd).Write(text)
			return err
		},
	}
	dictionaryFlag(cmd, &dictionary)
	return cmd
}

func cameraCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "camera IMAGE|VIDEO... --out FILE", GroupID: groupCamera, Args: arguments("IMAGE|VIDEO..."),
		Short: "Calibrate a camera from pictures of a chessboard or a ChArUco board",
		Long: "Camera picks sharp and varied views of the board, fits the lens, and writes OpenCV's YAML.\n" +
			"A ChArUco board is recognised by itself, and may be partly in view. A result that cannot be trusted is\n" +
			"refused. With a webcam, --camera-name or --project, the calibration is also kept for all your projects.\n\n" + sourcesHelp,
		Example: "  shadowfix camera board/*.jpg --board 9x6 --square 0.025 --out camera.yml\n  shadowfix camera sim: --out camera.yml",
	}
	readBoard, film := boardFlags(cmd), filmingFlags(cmd)
	out := cmd.Flags().String("out", "", "write the calibration to `FILE`, in place of standard output")
	proj := cmd.Flags().String("project", "", "keep the calibration in this `PROJECT` too")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		board, err := readBoard()
		if err != nil {
			return err
		}
		ctx, f, err := film(args)
		if err != nil {
			return err
		}
		return withOptionalProject(project.Open, *proj, func(p *project.Project) error {
			c, err := camera.Calibrate(ctx, f, board)
			if err != nil {
				return err
			}
			if *out == "" {
				say(cmd, "%v", c)
				_, err = output(cmd).Write(c.YAML())
			} else if err = camera.SaveLens(*out, c.Camera); err == nil {
				fmt.Fprintln(output(cmd), c)
			}
			if p != nil || f.Camera.Named() {
				err = errors.Join(err, camera.KeepLens(p, c.Camera))
			}
			return err
		})
	}
	return cmd
}
