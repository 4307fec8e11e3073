package replay

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"shadowfix/readers"
	"shadowfix/site"
)

// diary notes when each batch came.
type diary struct {
	began time.Time
	text  string
}

func (d *diary) Health(readers.Health) {}
func (d *diary) Readings(batch []site.Reading) {
	d.text += fmt.Sprintf("%v:%d ", time.Since(d.began).Round(time.Millisecond), len(batch))
}

func TestReadingsComeWhenDue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var readings []site.Reading
		for _, at := range []float64{100, 100, 100.01, 101, 100.5, 9000, 5, 7} {
			readings = append(readings, site.NewReading(at, "a", "b"))
		}
		d := &diary{began: time.Now()}
		err := New(site.StreamOf(readings), nil, site.Clock{}, 2).Run(t.Context(), d)
		// A long silence is cut to 10 s, and a clock set back is followed.
		if want := "5ms:3 500ms:2 5.5s:2 6.5s:1 "; err != nil || d.text != want {
			t.Errorf("%s%v; want %s", d.text, err, want)
		}
	})
}
