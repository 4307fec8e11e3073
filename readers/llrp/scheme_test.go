package llrp

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

func TestURLs(t *testing.T) {
	s := sourceOf(t, "llrp://[::1]/?antennas=4,+1-2,2&power=27,5+dBm")
	if s.address != "[::1]:5084" || !slices.Equal(s.antennas, []int{1, 2, 4}) || s.power != 27.5 {
		t.Errorf("%+v", s.options)
	}
	for text, want := range map[string]string{
		"llrp:reader":             "names no reader",
		"llrp://r:70000":          "1 to 65535",
		"llrp://me@r":             "no user names",
		"llrp://r/power=3":        "question mark",
		"llrp://r?antennas=2-1":   "antennas must be",
		"llrp://r?antennas=0":     "antennas must be",
		"llrp://r?power=NaN":      "power must be",
		"llrp://r?mode=quick":     "mode must be",
		"llrp://r?name=two%0Arow": "one line",
	} {
		u, _ := url.Parse(text)
		if _, err := Scheme.Source(u); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzOptions(f *testing.F) {
	f.Add("antennas=1-3,7&power=30&session=1&search=single&mode=1002&channel=2&name=east")
	f.Fuzz(func(t *testing.T, query string) {
		o, err := parse(&url.URL{Host: "reader", RawQuery: query})
		if err == nil && (len(o.antennas) > maxPorts || slices.Contains(o.antennas, 0) || o.session > 3 || o.channel < 1) {
			t.Errorf("%+v", o)
		}
	})
}
