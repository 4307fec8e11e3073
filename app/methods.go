package app

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/trackers"
	"shadowfix/trackers/ace"
	"shadowfix/trackers/bayes"
	"shadowfix/trackers/gp"
	"shadowfix/trackers/knn"
	"shadowfix/trackers/midpoint"
	"shadowfix/trackers/phase"
	"shadowfix/trackers/rti"
	"shadowfix/trackers/shadow"
)

var methods = slices.SortedStableFunc(slices.Values([]trackers.Method{
	ace.Method,
	bayes.Method,
	gp.Method,
	knn.Method,
	midpoint.Filter,
	midpoint.Method,
	phase.Method,
	rti.Attenuation,
	rti.Variance,
	shadow.Method,
}), func(a, b trackers.Method) int { return b.Rank - a.Rank })

// Methods lists every method, the most preferred first.
func Methods() []trackers.Method { return slices.Clone(methods) }

// Method returns the method of that name.
func Method(name string) (trackers.Method, error) {
	names := make([]string, len(methods))
	for i, m := range methods {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names[i] = m.Name
	}
	return trackers.Method{}, Mistake(fmt.Errorf("there is no method %q; there are %s", name, strings.Join(names, ", ")))
}
