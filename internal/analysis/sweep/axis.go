package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"shadowfix/site"
)

// maxTrials is the most tracks that one sweep makes.
const maxTrials = 100_000

// Axis is one thing that is varied, and its values as a user spells them.
type Axis struct {
	Name   string
	Values []string
}

// String is the inverse of ParseAxis.
func (a Axis) String() string { return a.Name + "=" + strings.Join(a.Values, ",") }

// ParseAxis reads NAME=A,B,C. Any value may be a range, FROM:TO or FROM:TO:STEP.
func ParseAxis(text string) (Axis, error) {
	name, list, _ := strings.Cut(text, "=")
	a := Axis{Name: strings.TrimSpace(name)}
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		if a.Name == "" || item == "" {
			return Axis{}, fmt.Errorf("%q is not of the form NAME=A,B,C or NAME=FROM:TO:STEP", text)
		}
		values := []string{item}
		// The id of a node may hold colons.
		if strings.Contains(item, ":") && a.Name != axisWithout {
			var err error
			if values, err = expand(item); err != nil {
				return Axis{}, fmt.Errorf("%s: %w", a.Name, err)
			}
		}
		if a.Values = append(a.Values, values...); len(a.Values) > maxTrials {
			return Axis{}, fmt.Errorf("%s has more than %d values", a.Name, maxTrials)
		}
	}
	a.Values = distinct(a.Values)
	return a, nil
}

func expand(item string) ([]string, error) {
	unit := ""
	if strings.Contains(item, "%") {
		unit = "%"
	}
	numbers := []float64{0, 0, 1}
	for i, part := range strings.Split(item, ":") {
		v, err := strconv.ParseFloat(strings.Trim(part, " %"), 64)
		if err != nil || !site.Known(v) || i >= len(numbers) {
			return nil, fmt.Errorf("%q is not of the form FROM:TO or FROM:TO:STEP", item)
		}
		numbers[i] = v
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
	switch {
	case step <= 0 || to < from:
		return nil, fmt.Errorf("%q must count upwards", item)
	case !((to-from)/step < maxTrials):
		return nil, fmt.Errorf("%q has more than %d values", item, maxTrials)
	case strings.Count(item, ":") == 1 && (from != math.Trunc(from) || to != math.Trunc(to)):
		return nil, fmt.Errorf("%q needs a step, as in 0.1:0.9:0.1", item)
	}
	var values []string
	for i := range int((to-from)/step+1e-9) + 1 {
		// Twelve digits hide the binary dust of 0.1 + 0.2.
		v, _ := strconv.ParseFloat(strconv.FormatFloat(from+float64(i)*step, 'g', 12, 64), 64)
		values = append(values, strconv.FormatFloat(v, 'f', -1, 64)+unit)
	}
	return values, nil
}

func distinct(values []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(values, func(v string) bool {
		before := seen[v]
		seen[v] = true
		return before
	})
}

// parseShare reads a percentage above 0 and up to 100.
func parseShare(text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if !percent || err != nil || !(v > 0 && v <= 100) {
		return 0, fmt.Errorf("%q is not a share from 1%% to 100%%", text)
	}
	return v / 100, nil
}

// parseCount reads a number of things, or a share of the total, which is at least one.
func parseCount(text string, total int) (int, error) {
	if total == 0 {
		return 0, fmt.Errorf("there are none to choose from")
	}
	if strings.HasSuffix(text, "%") {
		share, err := parseShare(text)
		return part(share, total), err
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > total {
		return 0, fmt.Errorf("%q is neither a number from 1 to %d nor a share such as 50%%", text, total)
	}
	return n, nil
}

func part(share float64, total int) int { return max(int(math.Round(share*float64(total))), 1) }
