package vision

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/bep/imagemeta"
)

var exifFormats = map[string]imagemeta.ImageFormat{
	".jpg": imagemeta.JPEG, ".jpeg": imagemeta.JPEG, ".png": imagemeta.PNG, ".tif": imagemeta.TIFF, ".tiff": imagemeta.TIFF,
	".jpe": imagemeta.JPEG, ".jfif": imagemeta.JPEG, ".webp": imagemeta.WebP, ".heic": imagemeta.HEIF, ".heif": imagemeta.HEIF, ".hif": imagemeta.HEIF,
}

// statedFocal returns the 35 mm equivalent focal length in a photo's EXIF, or 0.
func statedFocal(file *os.File) (millimetres float64) {
	format, ok := exifFormats[strings.ToLower(filepath.Ext(file.Name()))]
	if _, err := file.Seek(0, io.SeekStart); err != nil || !ok {
		return 0
	}
	// It is only where a survey starts, so damaged EXIF counts as none.
	_, _ = imagemeta.Decode(imagemeta.Options{R: file, ImageFormat: format, Sources: imagemeta.EXIF,
		ShouldHandleTag: func(tag imagemeta.TagInfo) bool { return tag.Tag == "FocalLengthIn35mmFormat" },
		HandleTag: func(tag imagemeta.TagInfo) error {
			if value, ok := tag.Value.(uint16); ok && value >= 8 && value <= 600 {
				millimetres = float64(value)
			}
			return imagemeta.ErrStopWalking
		}})
	return millimetres
}
