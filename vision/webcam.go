package vision

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"shadowfix/site"
	"shadowfix/vision/cv"
)

// Webcam is a camera of this computer.
type Webcam struct {
	Index int
	Name  string
}

// Webcams lists the cameras without switching any on. Only Linux can tell;
// elsewhere it offers the first three numbers.
func Webcams() []Webcam {
	if runtime.GOOS != "linux" {
		return []Webcam{{0, "Camera 0"}, {1, "Camera 1"}, {2, "Camera 2"}}
	}
	folders, _ := filepath.Glob("/sys/class/video4linux/video*") // the pattern is well formed
	var all []Webcam
	for _, folder := range folders {
		index, err := strconv.Atoi(strings.TrimPrefix(filepath.Base(folder), "video"))
		// A camera's further nodes carry metadata, not pictures.
		if err == nil && firstLine(filepath.Join(folder, "index")) == "0" {
			all = append(all, Webcam{index, firstLine(filepath.Join(folder, "name"))})
		}
	}
	return all
}

// WebcamAt returns the camera with this number, whether or not it is there.
func WebcamAt(index int) Webcam {
	for _, w := range Webcams() {
		if w.Index == index {
			return w
		}
	}
	return Webcam{index, fmt.Sprintf("Camera %d", index)}
}

func firstLine(path string) string {
	text, _ := os.ReadFile(path) // an unreadable attribute is an empty one
	line, _, _ := strings.Cut(string(text), "\n")
	return line
}

// device returns the camera's device file, where there is such a thing.
func (w Webcam) device() string {
	if runtime.GOOS != "linux" {
		return ""
	}
	return fmt.Sprintf("/dev/video%d", w.Index)
}

// Open switches the camera on. Closing the source puts its settings back.
func (w Webcam) Open(o WebcamOptions) (Source, error) {
	if err := cv.Check(); err != nil {
		return nil, err
	}
	if err := reachable(w.Name, w.device()); err != nil {
		return nil, err
	}
	capture, err := cv.OpenCamera(w.Index, o.Size)
	if err != nil {
		return nil, silent(w.Name, w.device(), false)
	}
	// Only V4L2 has one unit of exposure for all cameras.
	o.ShortExposure = o.ShortExposure && runtime.GOOS == "linux"
	return startLive(w.Name, w.device(), capture, o), nil
}

// reachable says why a device file cannot be opened.
func reachable(name, device string) error {
	if device == "" {
		return nil
	}
	file, err := os.OpenFile(device, os.O_RDWR, 0)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s is missing: there is no %s. Plug the camera in, or use a video or photos", name, device)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s may not be used by you: join the group that owns %s (usually video) and log in again", name, device)
	case err != nil:
		return silent(name, device, false)
	}
	return file.Close()
}

// silent says why a camera gives no picture.
func silent(name, device string, worked bool) error {
	switch {
	case worked:
		return fmt.Errorf("%s stopped sending pictures: it was probably unplugged. Plug it in and start again", name)
	case device == "":
		return fmt.Errorf("%s is missing, busy in another program, or not allowed by the system's privacy settings", name)
	}
	return fmt.Errorf("%s is busy: %s gives no picture. Close the other program that uses it", name, device)
}

// grabber is what live needs of cv.Capture.
type grabber interface {
	Grab() bool
	Pictures(inColour bool) (*image.Gray, *image.RGBA, error)
	Control(cv.Control) float64
	SetControl(cv.Control, float64)
	Close()
}

// live reads a camera on a goroutine of its own and keeps only the newest
// frame. The driver queues frames, so a slow reader would see the past.
type live struct {
	newest chan Frame
	stop   context.CancelFunc
	// ended closes once err is set and the camera is off.
	ended chan struct{}
	err   error
	focus *float64
}

func startLive(name, device string, camera grabber, o WebcamOptions) *live {
	ctx, stop := context.WithCancel(context.Background())
	l := &live{newest: make(chan Frame, 1), stop: stop, ended: make(chan struct{})}
	go func() {
		defer close(l.ended)
		defer camera.Close()
		c := controls{camera: camera, name: name, warn: o.Warn}
		defer c.restore()
		if l.focus = c.holdFocus(o.Focus); o.ShortExposure {
			c.shortenExposure()
		}
		l.err = l.read(ctx, name, device, camera)
	}()
	return l
}

func (l *live) read(ctx context.Context, name, device string, camera grabber) (err error) {
	// One damaged frame is no reason to give up.
	const patience = 3
	for worked, failures := false, 0; ctx.Err() == nil; {
		if !camera.Grab() {
			if failures++; failures == patience {
				return silent(name, device, worked)
			}
			continue
		}
		worked, failures = true, 0
		frame := Frame{Name: name, T: site.Seconds(time.Now()), Focus: l.focus, Done: site.Unknown}
		if frame.Grey, frame.Colour, err = camera.Pictures(true); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		select {
		case <-l.newest:
		default:
		}
		l.newest <- frame
	}
	return ctx.Err()
}

func (l *live) Next(ctx context.Context) (Frame, error) {
	select {
	case frame := <-l.newest:
		return frame, nil
	case <-l.ended:
		return Frame{}, l.err
	case <-ctx.Done():
		return Frame{}, ctx.Err()
	}
}

func (l *live) Close() {
	l.stop()
	<-l.ended
}
