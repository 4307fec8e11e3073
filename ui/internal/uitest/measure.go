//go:build !nogui

package uitest

import (
	"bytes"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"shadowfix/site"
	"shadowfix/ui/internal/mapview"
)

// Performance is how a live map did over a stretch of time.
type Performance struct {
	FramesPerSecond float64
	// FieldsPerSecond counts only the frames whose field is in new memory, as each coverage map is.
	FieldsPerSecond float64
	// CPUPerFrame is all that the program spent, software GL and tracking included.
	// Unlike the rate, it holds on a busy machine.
	CPUPerFrame time.Duration
	// HeapGrowth is the change in the bytes in use, each time after a collection.
	HeapGrowth int64
	// MedianDelay and WorstDelay run from a reading's time to the end of the
	// first frame whose update includes it. The worst is the 99th percentile.
	// They hold for a source that stamps readings by the clock.
	MedianDelay, WorstDelay time.Duration
}

// Measure watches the map in view for a time.
func (w *Window) Measure(period time.Duration) Performance {
	w.t.Helper()
	w.WaitMap("a map", func(Map) bool { return true })
	defer func(usual time.Duration) { w.Patience = usual }(w.Patience)
	w.Patience += period
	return w.ask(question{Measure: period}).Performance
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// cpuTime reads this process's user and system time, which Linux counts in
// hundredths of a second. Elsewhere it is zero.
func cpuTime() (total time.Duration) {
	stat, _ := os.ReadFile("/proc/self/stat")
	if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); len(fields) > 12 {
		for _, field := range fields[11:13] {
			ticks, _ := strconv.Atoi(field)
			total += time.Duration(ticks) * 10 * time.Millisecond
		}
	}
	return total
}

func measure(view *mapview.Map, period time.Duration) (p Performance) {
	// The delays are of imagined readings, one every step.
	const step = 0.01
	delays := make([]float64, 0, int(2*period.Seconds()/step))
	frames, fields, shown := 0, 0, site.Unknown
	var field *float64
	before, spent, began := heapInUse(), cpuTime(), time.Now()
	fyne.DoAndWait(func() {
		view.OnDrawn = func(update float64) {
			frames++
			if values := view.Scene.Field.Values; len(values) > 0 && &values[0] != field {
				field, fields = &values[0], fields+1
			}
			// Queued now, this runs once the frame is on the screen.
			fyne.Do(func() {
				for t := shown; t < update && len(delays) < cap(delays); t += step {
					delays = append(delays, site.Seconds(time.Now())-t)
				}
				shown = update
			})
		}
	})
	time.Sleep(period)
	fyne.DoAndWait(func() { view.OnDrawn = nil })
	p.FramesPerSecond = float64(frames) / time.Since(began).Seconds()
	p.FieldsPerSecond = float64(fields) / time.Since(began).Seconds()
	p.CPUPerFrame = (cpuTime() - spent) / time.Duration(max(frames, 1))
	fyne.DoAndWait(func() {})
	p.HeapGrowth = heapInUse() - before
	if slices.Sort(delays); len(delays) > 0 {
		p.MedianDelay = time.Duration(delays[len(delays)/2] * float64(time.Second))
		p.WorstDelay = time.Duration(delays[len(delays)*99/100] * float64(time.Second))
	}
	return p
}
