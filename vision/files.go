package vision

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/vision/cv"
)

// The endings of the files that a folder is searched for.
var (
	PhotoEndings = []string{".jpg", ".jpeg", ".jpe", ".jfif", ".heic", ".heif", ".hif", ".png", ".bmp", ".tif", ".tiff", ".webp"}
	VideoEndings = []string{".mp4", ".mov", ".m4v", ".avi", ".mkv", ".webm", ".mjpeg", ".mpg", ".mpeg", ".3gp", ".mts", ".m2ts", ".wmv"}
	// unreadEndings are those of pictures that cannot be read, which must not be passed over in silence.
	unreadEndings = []string{".avif", ".jxl", ".gif", ".dng", ".cr2", ".cr3", ".nef", ".arw", ".orf", ".raf", ".rw2", ".pef", ".srw"}
)

func endsIn(path string, endings []string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

// FileOptions says how to read photos and videos.
type FileOptions struct {
	// Colour asks for Frame.Colour.
	Colour bool
	// Rate is the frames a second of photos, and of a video that states none. 0 means 1.
	Rate float64
	// Steady thins a long video to its sharpest, slowest frames, about three a second.
	Steady bool
	// Warn, if set, is told of a file among several that cannot be read, which is then skipped.
	Warn func(string)
}

type files struct {
	FileOptions
	paths []string
	// next counts the files opened and frame the frames of the open video.
	next, frame int
	video       *cv.Capture
	// start is the time of the file's first frame, and last of the newest frame.
	start, last float64
	gave        bool
	steadier    steadier
}

// OpenFiles reads photos, videos and folders of them, one after another.
func OpenFiles(paths []string, o FileOptions) (Source, error) {
	if err := cv.Check(); err != nil {
		return nil, err
	}
	if !(o.Rate > 0) {
		o.Rate = 1
	}
	f := &files{FileOptions: o}
	for _, path := range paths {
		found, err := expand(path)
		if err != nil {
			return nil, err
		}
		f.paths = append(f.paths, found...)
		for _, inner := range innerFolders(path) {
			if o.Warn != nil {
				o.Warn(inner + " is not used: it is a folder inside a folder; name it too if its pictures belong")
			}
		}
	}
	return f, nil
}

func expand(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.Mode().IsRegular():
		return []string{path}, nil
	case !info.IsDir():
		return nil, fmt.Errorf("%s is neither a file nor a folder", path)
	}
	paths, err := picturesIn(path)
	if err != nil {
		return nil, err
	}
	if paths == nil {
		hint := ""
		if inner := innerFolders(path); inner != nil {
			hint = ", but " + inner[0] + " does: name that"
		}
		return nil, fmt.Errorf("the folder %s holds no photos (%s) and no videos%s", path, photoKinds, hint)
	}
	slices.SortFunc(paths, func(a, b string) int { return strings.Compare(padNumbers(a), padNumbers(b)) })
	return paths, nil
}

func picturesIn(folder string) (paths []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, e := range entries {
		if name := e.Name(); !e.IsDir() && name[0] != '.' && endsIn(name, slices.Concat(PhotoEndings, VideoEndings, unreadEndings)) {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths, err
}

// innerFolders returns the folders in a folder that hold pictures. They are not
// read, as one may be of another room or of the chessboard.
func innerFolders(path string) (folders []string) {
	entries, _ := os.ReadDir(path) // a file has none
	for _, e := range entries {
		if inner := filepath.Join(path, e.Name()); e.IsDir() && e.Name()[0] != '.' {
			if paths, _ := picturesIn(inner); paths != nil { // what cannot be listed has none
				folders = append(folders, inner)
			}
		}
	}
	return folders
}

// padNumbers makes frame-9 sort before frame-10.
func padNumbers(name string) string {
	var padded, digits []byte
	for _, c := range []byte(name + "\x00") {
		if c >= '0' && c <= '9' {
			digits = append(digits, c)
			continue
		}
		if len(digits) > 0 {
			padded, digits = fmt.Appendf(padded, "%020s", digits), digits[:0]
		}
		padded = append(padded, c)
	}
	return string(padded)
}

func (f *files) Next(ctx context.Context) (Frame, error) {
	for ctx.Err() == nil {
		if f.video == nil && f.next == len(f.paths) {
			return Frame{}, io.EOF
		}
		frame, err := f.read()
		switch {
		case err == nil:
			f.gave = true
			return frame, nil
		case errors.Is(err, io.EOF):
		case f.Warn == nil || !f.gave && f.next == len(f.paths):
			return Frame{}, err
		default:
			f.Warn(err.Error())
		}
	}
	return Frame{}, ctx.Err()
}

// read returns the next frame, or io.EOF at the end of a video.
func (f *files) read() (Frame, error) {
	if f.video != nil {
		return f.readSteady()
	}
	path := f.paths[f.next]
	f.next++
	// A raw file is a TIFF whose first picture is a thumbnail.
	if endsIn(path, unreadEndings) {
		return Frame{}, fmt.Errorf("%s is a kind of picture that cannot be read; export it as JPEG", path)
	}
	frame, err := ReadPhoto(path, f.Colour)
	if !errors.Is(err, image.ErrFormat) || endsIn(path, PhotoEndings) {
		frame.T, frame.Done = f.start, float64(f.next)/float64(len(f.paths))
		f.start += 1 / f.Rate
		return frame, err
	}
	// An absolute path cannot be taken for a URL or a pipeline.
	absolute, err := filepath.Abs(path)
	if err != nil {
		return Frame{}, err
	}
	if f.video, err = cv.OpenVideo(absolute); err != nil {
		return Frame{}, fmt.Errorf("%s is neither a photo (%s) nor a video that can be decoded", path, photoKinds)
	}
	f.frame = 0
	return f.readVideo()
}

// readSteady returns the steadiest of a video's next few frames, or just the
// next if the video is short or every frame is wanted.
func (f *files) readSteady() (Frame, error) {
	const enoughFrames, window, candidates = 150, 0.3, 3
	_, rate, frames := f.video.Position()
	span := int(window*rate + 0.5)
	if frames > 0 { // a stream that was never finished states no length
		span = min(span, frames/enoughFrames)
	}
	if !f.Steady || span < 2 {
		return f.readVideo()
	}
	tries := min(span, candidates)
	return f.steadier.best(tries, func() (Frame, error) {
		skipped := span/tries - 1
		f.video.Skip(skipped)
		f.frame += skipped
		return f.readVideo()
	})
}

func (f *files) readVideo() (Frame, error) {
	path := f.paths[f.next-1]
	grabbed := f.video.Grab()
	seconds, rate, frames := f.video.Position()
	if !(rate > 0) {
		rate = f.Rate
	}
	if !grabbed {
		f.Close()
		f.start = f.last + 1/rate
		if f.frame == 0 {
			return Frame{}, fmt.Errorf("%s holds no frame that can be decoded", path)
		}
		if f.Warn != nil && float64(f.frame) < 0.9*float64(frames) {
			f.Warn(fmt.Sprintf("%s ends after %d of its %d frames; it may be cut short", path, f.frame, frames))
		}
		return Frame{}, io.EOF
	}
	// Phones vary their frame rate, so the file's own times come first.
	t := f.start + seconds
	if f.frame > 0 && !(t > f.last) {
		t = f.last + 1/rate
	}
	f.frame++
	f.last = t
	frame := Frame{Name: fmt.Sprintf("%s frame %d", path, f.frame), T: t}
	frame.Done = (float64(f.next-1) + float64(f.frame)/float64(max(frames, f.frame))) / float64(len(f.paths))
	var err error
	frame.Grey, frame.Colour, err = f.video.Pictures(f.Colour)
	return frame, err
}

func (f *files) Close() {
	if f.video != nil {
		f.video.Close()
		f.video = nil
	}
}
