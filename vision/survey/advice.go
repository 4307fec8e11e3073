package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"shadowfix/internal/render/words"
)

// Advice returns a sentence for each thing that the surveyor should mend or check.
func (m Map) Advice() []string {
	advice := slices.Concat(m.markerAdvice(), m.sizeAdvice())
	for _, l := range m.Lenses {
		switch {
		case l.Contradicted():
			advice = append(advice, fmt.Sprintf("The calibration does not fit these pictures: it is %.1f px out, and has a focal length of %.0f px where they show %.0f. The lens was taken from the pictures instead. Check that the calibration is this camera's, at this zoom.", l.Departure, l.Given, l.Fx))
		case l.Breathing > 0.04 || l.Sway > 0.04*l.Fx:
			advice = append(advice, fmt.Sprintf("The lens changes from picture to picture: its focal length by %.0f%%, and its centre by %.0f px. That weakens the map. Keep to one camera and one zoom, and switch stabilisation off.", 100*l.Breathing, l.Sway))
		case l.Uncertain() && 5*l.Views >= m.Views:
			advice = append(advice, fmt.Sprintf("The pictures leave the lens uncertain: its focal length is %.0f ± %.0f px. Film from more sides, with markers in every part of the picture, or calibrate the camera with the chessboard.", l.Fx, l.FocalSigma))
		}
	}
	if len(m.Unfit) == 1 {
		advice = append(advice, m.Unfit[0]+" is not used: its markers do not fit the other pictures. It may be zoomed, cropped or from another camera, or sheets were moved.")
	} else if m.Unfit != nil {
		advice = append(advice, strings.Join(m.Unfit, ", ")+" are not used: their markers do not fit the other pictures. They may be zoomed, cropped or from another camera, or sheets were moved.")
	}
	var nudged []int
	var worst, nudge float64
	for _, k := range m.Placed() {
		if worst, nudge = max(worst, k.LevelSigma), max(nudge, k.Nudge); k.Nudge > 0 {
			nudged = append(nudged, k.ID)
		}
	}
	if nudged != nil {
		advice = append(advice, fmt.Sprintf("A sheet seems to have moved while filming, by up to %.1f cm: %s. Its position may be the old one. Tape each down, and start a new survey.", 100*nudge, listed(nudged)))
	}
	switch {
	case m.StandIn:
	case slices.Contains(nudged, m.Origin):
		advice = append(advice, fmt.Sprintf("The origin's move shifts the map by up to %.0f cm. Another origin avoids that.", 100*worst))
	case worst > 0.015 && len(m.Floor) < 3:
		advice = append(advice, fmt.Sprintf("The map's level rests on %s alone, where a curl of 1 mm moves the farthest marker by %.0f cm. Lay three or more markers on the floor, far apart.", listed(m.Floor), 100*worst))
	}
	if m.Rejected > 0.1 {
		advice = append(advice, fmt.Sprintf("%.0f%% of the sightings contradict the rest, so the map may be wrong by more than its sigma. Check that no sheet moves, and that all pictures are of one room, by one camera at one zoom.", 100*m.Rejected))
	}
	if m.Error > 1 {
		advice = append(advice, fmt.Sprintf("The views disagree by %.1f px. Check that the sheets are flat, switch off zoom and stabilisation, and move more slowly.", m.Error))
	}
	return advice
}

func (m Map) markerAdvice() (advice []string) {
	with := map[Status][]int{}
	for _, k := range m.Markers {
		with[k.Status()] = append(with[k.Status()], k.ID)
	}
	for _, a := range []struct {
		status Status
		text   string
	}{
		{OccursTwice, "An id occurs twice, or its sheet was moved while filming, so it has no position: %s. Leave one sheet of each id and film again."},
		{NotConnected, "Not connected to the origin, so without a position: %s. Film each in one picture with markers that are on the map."},
		{DoesNotFit, "Seen beside markers of the map, but fitting no flat square that stays in one place, so without a position: %s. Flatten and fix each sheet, and film it again."},
		{NeedsViews, "More views are needed of %s. Film each from closer and from another side, with its neighbours in the picture."},
	} {
		if ids := with[a.status]; ids != nil {
			advice = append(advice, fmt.Sprintf(a.text, listed(ids)))
		}
	}
	return advice
}

// sizeAdvice names the markers whose size was estimated, those of one size together.
func (m Map) sizeAdvice() []string {
	resized := slices.DeleteFunc(m.Placed(), func(k Marker) bool { return !k.Resized })
	slices.SortStableFunc(resized, func(a, b Marker) int { return cmp.Compare(a.Size, b.Size) })
	var groups []string
	for len(resized) > 0 {
		var ids []int
		var sizes []float64
		for len(resized) > 0 && (ids == nil || resized[0].Size < sizes[0]*(1+2*leastResize)) {
			ids, sizes, resized = append(ids, resized[0].ID), append(sizes, resized[0].Size), resized[1:]
		}
		slices.Sort(ids)
		groups = append(groups, fmt.Sprintf("%.4f m for %s", median(sizes), listed(ids)))
	}
	if groups == nil {
		return nil
	}
	text := fmt.Sprintf("Not every marker has the stated size. The views give %s, and those sizes were used. Check that the others measure %.4g m, since they set the scale.", strings.Join(groups, "; "), m.Size)
	// Pictures show only ratios of sizes, so the origin may be right and the majority wrong.
	if origin, err := m.Find(m.Origin); err == nil && origin.Resized {
		share, way := origin.Size/m.Size-1, "long"
		if share < 0 {
			share, way = -share, "short"
		}
		text += fmt.Sprintf(" If it is the origin that measures %.4g m, every distance is %.0f%% too %s, which sigma does not include: give the others' size by id, or tape a distance.", m.Size, 100*share, way)
	}
	return []string{text}
}

// Contradicted reports whether the pictures show another lens than its calibration.
func (l FittedLens) Contradicted() bool {
	// Focusing alone changes a focal length by up to 2%.
	margin := 0.02 + 3*l.FocalSigma/l.Fx
	return l.Departure > margin*l.Size().Norm()/3 || l.Departure > 0 && math.Abs(l.Fx/l.Given-1) > margin
}

// Uncertain reports whether a calibration would make the survey notably better.
func (l FittedLens) Uncertain() bool { return l.Source != Calibrated && l.FocalSigma > 0.004*l.Fx }

// Notes returns a sentence for each thing that was checked or corrected, and needs no action.
func (m Map) Notes() (notes []string) {
	for _, l := range m.Lenses {
		if l.Source != Calibrated {
			notes = append(notes, fmt.Sprintf("The lens at %d x %d was found from the pictures: focal length %.0f ± %.1f px.", l.Width, l.Height, l.Fx, l.FocalSigma))
		}
		if l.Source == Calibrated && l.Departure == 0 {
			notes = append(notes, fmt.Sprintf("The calibration at %d x %d fits the pictures.", l.Width, l.Height))
		}
		if l.Departure > 0 && !l.Contradicted() {
			notes = append(notes, fmt.Sprintf("The pictures corrected the calibration by %.1f px, and its focal length from %.0f to %.0f px.", l.Departure, l.Given, l.Fx))
		}
		if l.Source != Calibrated && math.Abs(l.Fx/l.Fy-1) > 2*leastStretch {
			notes = append(notes, fmt.Sprintf("The pictures are stretched, which was corrected: a pixel is %.2f times as wide as high.", l.Fy/l.Fx))
		}
		if l.Shutter > 0.002 {
			notes = append(notes, fmt.Sprintf("A rolling shutter was corrected: the camera turned by about %.1f° during a picture.", l.Shutter*180/math.Pi))
		}
		if l.Breathing > 0.002 {
			notes = append(notes, fmt.Sprintf("Focus breathing was corrected: the focal length varied by about %.1f%%.", 100*l.Breathing))
		}
		if l.Sway > 0.004*l.Fx {
			notes = append(notes, fmt.Sprintf("A stabiliser was corrected: it moved the picture by about %.0f px.", l.Sway))
		}
	}
	if t, ok := m.longest(); ok && m.Scale == 1 {
		notes = append(notes, fmt.Sprintf("The scale rests on a marker size of %.4g m. To check it, tape from marker %d to %d: %.3f m.", m.Size, t.A, t.B, t.Metres))
	}
	return notes
}

// listed names markers in a sentence.
func listed(ids []int) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = strconv.Itoa(id)
	}
	switch len(ids) {
	case 0:
		return "no markers"
	case 1:
		return "marker " + names[0]
	}
	return "markers " + words.List(names, 30)
}
