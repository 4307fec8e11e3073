package vision

import (
	"os"
	"slices"
)

// IsPhoto reports whether a path is named as a photo is.
func IsPhoto(path string) bool { return endsIn(path, PhotoEndings) }

// HoldsPictures reports whether the first path is a photo, a video or a folder
// with some, or else most of the paths are, as when a folder's whole content is picked.
func HoldsPictures(paths []string) bool {
	holds := func(path string) bool {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			_, err := expand(path)
			return err == nil
		}
		return IsPhoto(path) || endsIn(path, VideoEndings)
	}
	return len(paths) > 0 && (holds(paths[0]) || 2*len(slices.DeleteFunc(slices.Clone(paths), holds)) < len(paths))
}
