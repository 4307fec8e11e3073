// Package camera is the work done with a camera: lens calibration, the survey,
// binding markers to nodes, and ground truth.
package camera

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/cv"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
	"shadowfix/vision/simcam"
	"shadowfix/vision/survey"
)

// CheckVision returns why this build cannot do camera work, or nil.
func CheckVision() error { return cv.Check() }

// Kind says where pictures come from.
type Kind string

// The kinds of camera.
const (
	Webcam          Kind = "webcam"
	Files           Kind = "files"
	SimulatedCamera Kind = "sim"
)

// Camera is a source of pictures.
type Camera struct {
	Kind Kind `json:"kind"`
	// Name is what its calibrations are kept under.
	Name string `json:"name"`
	// Index is a webcam's number, and Width and Height the resolution to ask it for.
	Index  int `json:"index,omitempty"`
	Width  int `json:"width,omitempty"`
	Height int `json:"height,omitempty"`
	// Paths are photos, videos and folders of them.
	Paths []string `json:"-"`
}

// FilesCamera names the camera that took videos and photos, until the user does.
const FilesCamera = "My camera"

// List lists what can be chosen, without switching any on: the webcams,
// files, and the simulated camera.
func List() (all []Camera) {
	for _, w := range vision.Webcams() {
		all = append(all, Camera{Kind: Webcam, Name: w.Name, Index: w.Index, Width: 1280, Height: 720})
	}
	return append(all, Camera{Kind: Files, Name: FilesCamera}, Camera{Kind: SimulatedCamera, Name: simcam.Webcam().Camera.Name})
}

// Beside lists the cameras that can watch a room together with this one, at its resolution.
func Beside(first Camera) (others []Camera) {
	for _, c := range List() {
		if c.Kind == first.Kind && (c.Kind == SimulatedCamera || c.Kind == Webcam && c.Index != first.Index) {
			c.Width, c.Height = first.Width, first.Height
			others = append(others, c)
		}
	}
	return others
}

// Is reports whether two are the same device.
func (c Camera) Is(other Camera) bool { return c.Kind == other.Kind && c.Index == other.Index }

// Parse reads a command's sources: files and folders, or one of sim:,
// webcam:N and webcam:N@WIDTHxHEIGHT.
func Parse(args []string) (Camera, error) {
	kind, rest, isURL := strings.Cut(args[0], ":")
	switch {
	case !isURL || kind != string(SimulatedCamera) && kind != string(Webcam):
		return Camera{Kind: Files, Name: FilesCamera, Paths: args}, nil
	case len(args) > 1:
		return Camera{}, app.Mistake(fmt.Errorf("%s cannot be mixed with other sources", args[0]))
	case kind == string(SimulatedCamera) && (rest == "" || rest == "gallery"):
		return Camera{Kind: SimulatedCamera, Name: simcam.Webcam().Camera.Name}, nil
	}
	number, size, _ := strings.Cut(rest, "@")
	width, height, _ := strings.Cut(cmp.Or(size, "1280x720"), "x")
	var values [3]int
	for i, text := range [3]string{cmp.Or(number, "0"), width, height} {
		var err error
		if values[i], err = strconv.Atoi(text); err != nil || kind != string(Webcam) || values[i] < min(i, 1) || values[i] > lens.MaxSide {
			return Camera{}, app.Mistake(fmt.Errorf("a camera is sim:, webcam:0 or webcam:0@1920x1080, not %q", args[0]))
		}
	}
	return Camera{Kind: Webcam, Name: vision.WebcamAt(values[0]).Name, Index: values[0], Width: values[1], Height: values[2]}, nil
}

// Named reports whether the camera has a name of its own, under which the
// user's calibrations of it can be found with no project.
func (c Camera) Named() bool { return c.Kind != SimulatedCamera && c.Name != FilesCamera }

// Origin says whether the camera's pictures are of a real room, now.
func (c Camera) Origin() site.Origin {
	return map[Kind]site.Origin{Webcam: site.Live, Files: site.Replay, SimulatedCamera: site.Simulated}[c.Kind]
}

var chosenCamera = project.Setting[Camera]{Key: "camera"}

// Chosen returns the camera that was last chosen; at first, a webcam if the
// project is of a real room and there is one.
func Chosen(p *project.Project) Camera {
	if c, err := chosenCamera.Get(p); err == nil && c.Kind != "" {
		return c
	}
	all := List()
	if readers, _ := live.Readers(p); all[0].Kind != Webcam || len(readers) > 0 && strings.HasPrefix(readers[0], "sim:") {
		return all[len(all)-1]
	}
	return all[0]
}

// Choose remembers a choice of camera, but no files.
func Choose(p *project.Project, c Camera) error { return chosenCamera.Set(p, c) }

// Markers describes the printed markers.
type Markers struct {
	Dictionary string `json:"dictionary"`
	// Size is the side of the black square in metres.
	Size float64 `json:"size"`
	// Origin is the id of the floor marker that a survey measures from.
	Origin int `json:"origin"`
	// Sizes gives the markers of other sizes, as survey.ParseSizes reads them, and
	// Ignore those that a survey leaves out, as survey.ParseIDs does.
	Sizes  string `json:"sizes,omitempty"`
	Ignore string `json:"ignore,omitempty"`
}

// defaultMarkers is what a project uses until it is told otherwise.
var defaultMarkers = Markers{Dictionary: marker.DefaultDictionary, Size: marker.DefaultSize}

var printedMarkers = project.Setting[Markers]{Key: "markers", Default: defaultMarkers}

// MarkersOf returns the project's markers.
func MarkersOf(p *project.Project) (Markers, error) { return printedMarkers.Get(p) }

// SetMarkers changes them. A survey follows at its next SolveSurvey.
func SetMarkers(p *project.Project, m Markers) error {
	d, err := m.dictionary()
	if err != nil {
		return err
	}
	m.Dictionary = d.Name
	return printedMarkers.Set(p, m)
}

// dictionary checks the whole of m.
func (m Markers) dictionary() (marker.Dictionary, error) {
	d, err := marker.DictionaryNamed(m.Dictionary)
	if err == nil {
		_, sizesErr := survey.ParseSizes(m.Sizes)
		ignored, ignoreErr := survey.ParseIDs(m.Ignore)
		if ignored[m.Origin] {
			ignoreErr = fmt.Errorf("marker %d is the origin, and cannot be ignored", m.Origin)
		}
		err = cmp.Or(marker.CheckSize(m.Size), d.Check(m.Origin), sizesErr, ignoreErr)
	}
	if err != nil {
		return d, app.Mistake(err)
	}
	return d, nil
}
