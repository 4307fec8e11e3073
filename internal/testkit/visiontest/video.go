//go:build !nocv

// Package visiontest makes rooms and videos for tests. The product itself writes no video.
package visiontest

import (
	"errors"
	"image"
	"iter"
	"testing"

	"gocv.io/x/gocv"
)

// WriteVideo writes grey frames as Motion JPEG, to a file whose name ends in .avi.
func WriteVideo(t testing.TB, path string, rate float64, frames iter.Seq[*image.Gray]) {
	t.Helper()
	var video *gocv.VideoWriter
	for frame := range frames {
		m, err := gocv.ImageGrayToMatGray(frame)
		if err == nil && video == nil {
			if video, err = gocv.VideoWriterFile(path, "MJPG", rate, m.Cols(), m.Rows(), false); err == nil {
				defer video.Close()
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(video.Write(m), m.Close()); err != nil {
			t.Fatal(err)
		}
	}
}
