package calibrate

import (
	"shadowfix/app/project"
	"shadowfix/site"
)

// Walk is a training recording whose truth moves.
type Walk struct {
	project.Recording
	// Path is its truth, thinned for drawing. An unknown point is a break.
	Path []site.Point
}

// Walks returns the training recordings that are not of one spot, oldest first.
func Walks(p *project.Project) ([]Walk, error) {
	const step = 0.1 // metres
	all, err := p.Recordings()
	if err != nil {
		return nil, err
	}
	var walks []Walk
	for _, r := range all {
		truth, err := trainingTruth(p, r)
		if err != nil {
			return nil, err
		}
		if truth == nil || stoodAt(truth).Known() {
			continue
		}
		walk := Walk{r, []site.Point{nowhere}}
		for _, path := range truth.Paths() {
			for _, row := range path {
				if !(row.Dist(walk.Path[len(walk.Path)-1]) < step) {
					walk.Path = append(walk.Path, row.Point)
				}
			}
			walk.Path = append(walk.Path, nowhere)
		}
		walks = append(walks, walk)
	}
	return walks, nil
}
