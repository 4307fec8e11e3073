// Package marker knows square fiducial markers: their dictionaries, how to
// measure one in a picture to a few hundredths of a pixel, and the two poses
// that such a sighting allows.
package marker

import (
	"fmt"
	"strings"
)

// Dictionary is one of OpenCV's predefined sets of markers.
type Dictionary struct {
	Name string
	// Code is OpenCV's number for it.
	Code int
	// Bits is the number of cells along a side, inside the black border.
	Bits int
	// Count is the number of markers. Ids start at 0.
	Count int
}

// The usual dictionary, and the usual side of the black square in metres.
const (
	DefaultDictionary = "6x6_250"
	DefaultSize       = 0.15
)

// Dictionaries lists every dictionary.
var Dictionaries = func() (all []Dictionary) {
	for bits := 4; bits <= 7; bits++ {
		for _, count := range []int{50, 100, 250, 1000} {
			all = append(all, Dictionary{fmt.Sprintf("%dx%d_%d", bits, bits, count), len(all), bits, count})
		}
	}
	return append(all,
		Dictionary{"aruco_original", 16, 5, 1024},
		Dictionary{"apriltag_16h5", 17, 4, 30},
		Dictionary{"apriltag_25h9", 18, 5, 35},
		Dictionary{"apriltag_36h10", 19, 6, 2320},
		Dictionary{"apriltag_36h11", 20, 6, 587})
}()

// DictionaryNames lists the name of every dictionary.
func DictionaryNames() []string {
	names := make([]string, len(Dictionaries))
	for i, d := range Dictionaries {
		names[i] = d.Name
	}
	return names
}

// DictionaryNamed finds a dictionary by our name or OpenCV's, such as DICT_6X6_250.
func DictionaryNamed(name string) (Dictionary, error) {
	key := strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "dict_")
	for _, d := range Dictionaries {
		if d.Name == key {
			return d, nil
		}
	}
	return Dictionary{}, fmt.Errorf("there is no dictionary %q; the dictionaries are %s", name, strings.Join(DictionaryNames(), ", "))
}

// Check returns an error if the dictionary has no such marker.
func (d Dictionary) Check(id int) error {
	if id < 0 || id >= d.Count {
		return fmt.Errorf("dictionary %s has no marker %d: its ids run from 0 to %d", d.Name, id, d.Count-1)
	}
	return nil
}

// CheckSize returns an error unless size can be a marker's side in metres.
func CheckSize(size float64) error {
	if !(size >= 0.005 && size <= 2) {
		return fmt.Errorf("a marker's size is the side of its black square in metres, from 0.005 to 2, not %g", size)
	}
	return nil
}

// Pattern is the cells of a marker, black border included.
type Pattern struct {
	// Side is the number of cells along a side.
	Side int
	// Cells is true for white, row by row from the top left.
	Cells []bool
}

// White reports the colour of a cell. Outside the marker is white paper.
func (p Pattern) White(col, row int) bool {
	return col < 0 || row < 0 || col >= p.Side || row >= p.Side || p.Cells[row*p.Side+col]
}
