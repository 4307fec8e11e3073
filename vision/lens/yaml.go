package lens

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxFile leaves room for the image points that OpenCV's sample saves too.
const maxFile = 4 << 20

// matrix is OpenCV's opencv-matrix, or a plain list of numbers or of rows.
type matrix []float64

func (m *matrix) UnmarshalYAML(n *yaml.Node) error {
	var rows [][]float64
	if n.Kind == yaml.SequenceNode && n.Decode(&rows) == nil {
		*m = slices.Concat(rows...)
		return nil
	}
	if n.Kind == yaml.SequenceNode {
		return n.Decode((*[]float64)(m))
	}
	var tagged struct{ Data []float64 }
	n.Tag = ""
	err := n.Decode(&tagged)
	*m = tagged.Data
	return err
}

// file has the keys of OpenCV's calibration sample, and the other spellings of
// its tutorials and of ROS.
type file struct {
	Name          string   `yaml:"camera_name"`
	Width         int      `yaml:"image_width"`
	Height        int      `yaml:"image_height"`
	Matrix        matrix   `yaml:"camera_matrix"`
	MatrixAlso    matrix   `yaml:"cameraMatrix"`
	Distortion    matrix   `yaml:"distortion_coefficients"`
	DistCoeffs    matrix   `yaml:"dist_coeffs"`
	DistCoeffsToo matrix   `yaml:"distCoeffs"`
	Model         string   `yaml:"distortion_model"`
	Fisheye       int      `yaml:"fisheye_model"`
	Error         float64  `yaml:"avg_reprojection_error"`
	FocalSigma    float64  `yaml:"focal_length_sigma"`
	Focus         *float64 `yaml:"focus_position"`
}

// OpenCV's line "%YAML:1.0" is not YAML. People put comments above it.
var directive = regexp.MustCompile(`(?m)^[ \t]*%YAML[^\n]*`)

// Load reads a calibration from a YAML file as OpenCV writes it.
func Load(path string) (Camera, error) {
	f, err := os.Open(path)
	if err != nil {
		return Camera{}, fmt.Errorf("reading the calibration: %w", err)
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, maxFile+1))
	if err != nil {
		return Camera{}, fmt.Errorf("reading the calibration: %w", err)
	}
	c, err := parse(text)
	if err != nil {
		return Camera{}, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func parse(text []byte) (Camera, error) {
	if len(text) > maxFile {
		return Camera{}, fmt.Errorf("a calibration is at most %d MB", maxFile>>20)
	}
	var f file
	if err := yaml.Unmarshal(directive.ReplaceAll(bytes.TrimPrefix(text, []byte("\ufeff")), nil), &f); err != nil {
		return Camera{}, fmt.Errorf("not a calibration in OpenCV's YAML: %w", err)
	}
	k, d := slices.Concat(f.Matrix, f.MatrixAlso), slices.Concat(f.Distortion, f.DistCoeffs, f.DistCoeffsToo)
	fisheye := f.Fisheye != 0 || f.Model == "equidistant" || f.Model == "fisheye"
	switch {
	case len(k) != 9:
		return Camera{}, fmt.Errorf("a calibration needs a camera_matrix of 9 numbers, and this has %d", len(k))
	case fisheye && (len(d) < 4 || slices.ContainsFunc(d[4:], func(v float64) bool { return v != 0 })):
		return Camera{}, fmt.Errorf("a fisheye calibration needs 4 distortion_coefficients, and this has %d", len(d))
	case len(d) < 4:
		return Camera{}, fmt.Errorf("a calibration needs 4, 5 or 8 distortion_coefficients, and this has %d", len(d))
	case len(d) > 8 && slices.ContainsFunc(d[8:], func(v float64) bool { return v != 0 }):
		return Camera{}, errors.New("thin-prism and tilt distortion are not supported: calibrate with at most 8 coefficients")
	}
	c := Camera{Name: f.Name, Width: f.Width, Height: f.Height, Fx: k[0], Cx: k[2], Fy: k[4], Cy: k[5], Error: f.Error, FocalSigma: f.FocalSigma, Fisheye: fisheye, Focus: f.Focus}
	copy(c.Distortion[:], d)
	return c, c.Validate()
}

// YAML returns the calibration as a file that cv::FileStorage reads.
func (c *Camera) YAML() []byte {
	b := []byte("%YAML:1.0\n---\n")
	if c.Name != "" {
		b = fmt.Appendf(b, "camera_name: %q\n", strings.Map(plain, c.Name))
	}
	b = fmt.Appendf(b, "image_width: %d\nimage_height: %d\n", c.Width, c.Height)
	b = appendMatrix(b, "camera_matrix", 3, []float64{c.Fx, 0, c.Cx, 0, c.Fy, c.Cy, 0, 0, 1})
	d := c.Distortion[:]
	if c.Fisheye {
		b, d = append(b, "fisheye_model: 1\n"...), d[:4]
	} else if [3]float64(d[5:]) == [3]float64{} {
		d = d[:5]
	}
	b = appendMatrix(b, "distortion_coefficients", 1, d)
	if c.Focus != nil {
		b = fmt.Appendf(b, "focus_position: %s\n", number(*c.Focus))
	}
	return fmt.Appendf(b, "avg_reprojection_error: %s\nfocal_length_sigma: %s\n", number(c.Error), number(c.FocalSigma))
}

// plain drops what would need an escape that OpenCV's parser lacks.
func plain(r rune) rune {
	if !strconv.IsPrint(r) {
		return -1
	}
	return r
}

func appendMatrix(b []byte, key string, rows int, data []float64) []byte {
	cells := make([]string, len(data))
	for i, v := range data {
		cells[i] = number(v)
	}
	return fmt.Appendf(b, "%s: !!opencv-matrix\n   rows: %d\n   cols: %d\n   dt: d\n   data: [ %s ]\n", key, rows, len(data)/rows, strings.Join(cells, ", "))
}

func number(v float64) string {
	s := strconv.FormatFloat(v, 'f', -1, 64)
	if !strings.Contains(s, ".") {
		s += ".0"
	}
	return s
}
