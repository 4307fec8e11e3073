package vision

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"shadowfix/vision/cv"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// Detector finds and measures the markers of one dictionary. It is not safe
// for use by several goroutines.
type Detector struct {
	dictionary marker.Dictionary
	camera     *lens.Camera
	finder     *cv.Finder
	refiner    marker.Refiner
	patterns   map[int]marker.Pattern
	// pictures counts those looked at. Until one shows a marker, a few of them
	// are searched for other dictionaries, and other is the one found.
	pictures int
	found    bool
	other    string
}

// NewDetector returns a detector, which must be closed. Without a camera only
// the sightings' pixels mean anything.
func NewDetector(d marker.Dictionary, camera *lens.Camera) (*Detector, error) {
	finder, err := cv.NewFinder(d)
	if err != nil {
		return nil, err
	}
	return &Detector{dictionary: d, camera: camera, finder: finder, patterns: map[int]marker.Pattern{}}, nil
}

// Close frees the detector.
func (d *Detector) Close() { d.finder.Close() }

// Detect returns the markers in a picture, by id.
func (d *Detector) Detect(picture *image.Gray) ([]marker.Sighting, error) {
	seen, err := d.measure(picture)
	d.pictures++
	d.found = d.found || len(seen) > 0
	if powerOfTwo := d.pictures&(d.pictures-1) == 0; err == nil && !d.found && d.other == "" && powerOfTwo {
		d.other = otherDictionary(picture)
	}
	return seen, err
}

func (d *Detector) measure(picture *image.Gray) ([]marker.Sighting, error) {
	size, camera := picture.Rect.Size(), d.camera
	if camera == nil {
		plain := lens.Pinhole(size.X, size.Y, float64(size.X))
		camera = &plain
	}
	if err := camera.Fits(size.X, size.Y); err != nil {
		return nil, err
	}
	quads, err := d.finder.Find(picture)
	if err != nil {
		return nil, err
	}
	var seen []marker.Sighting
	for _, q := range quads {
		if slices.ContainsFunc(seen, func(s marker.Sighting) bool {
			return s.ID == q.ID && s.Corners[0].Dist(q.Corners[0]) < s.Corners[0].Dist(s.Centre())/2
		}) {
			continue
		}
		pattern, ok := d.patterns[q.ID]
		if !ok {
			if pattern, err = cv.Pattern(d.dictionary, q.ID); err != nil {
				return nil, err
			}
			d.patterns[q.ID] = pattern
		}
		if s, ok := d.refiner.Measure(picture, camera, q.ID, pattern, q.Corners); ok {
			seen = append(seen, s)
		}
	}
	slices.SortStableFunc(seen, func(a, b marker.Sighting) int { return cmp.Compare(a.ID, b.ID) })
	return seen, nil
}

// NoMarkers returns nil once a marker has been seen, and until then the likely cause.
func (d *Detector) NoMarkers() error {
	switch {
	case d.found:
		return nil
	case d.other != "":
		return fmt.Errorf("no marker of dictionary %s was found, but there are markers of %s: choose that dictionary", d.dictionary.Name, d.other)
	}
	where := "the picture"
	if d.pictures != 1 {
		where = fmt.Sprintf("%d pictures", d.pictures)
	}
	return fmt.Errorf("no marker of dictionary %s, or of any other, was found in %s: a marker must be whole, sharp and at least 25 pixels wide, with white around it, and not mirrored", d.dictionary.Name, where)
}

// otherDictionary returns the dictionary with most markers in the picture, if any.
func otherDictionary(picture *image.Gray) (name string) {
	most := 0
	for _, family := range marker.Dictionaries {
		// The smaller dictionaries of a family are the start of its largest.
		if family.Code < 16 && family.Count < 1000 {
			continue
		}
		d, err := NewDetector(family, nil)
		if err != nil {
			return ""
		}
		seen, _ := d.measure(picture) // the picture has been searched once without an error
		d.Close()
		if len(seen) <= most {
			continue
		}
		most, name = len(seen), family.Name
		if family.Code < 16 && seen[most-1].ID < 250 {
			name = marker.Dictionaries[family.Code-1].Name
		}
	}
	return name
}
