package shadow

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// scratch is the memory that one piece of work needs.
type scratch struct {
	cloud, centre *cloud
	effects, rest []effect
	sums          []float32
	weights       []float64
	spare         []particle
	painter
}

// workers share out work among the cores. Each piece has its own
// random numbers and reads only what the others were before the work began, so
// the result is the same on any number of cores.
type workers struct {
	site    *room
	scratch []*scratch
}

// worthSharing is the number of effects below which one core is quicker.
const worthSharing = 40_000

// each calls work for each of n pieces. cost is about how many effects it takes in all.
func (w *workers) each(n, cost int, work func(int, *scratch)) {
	cores := 1
	if cost >= worthSharing {
		cores = min(runtime.GOMAXPROCS(0), n)
	}
	for len(w.scratch) < max(cores, 1) {
		w.scratch = append(w.scratch, &scratch{cloud: w.site.newCloud(), centre: w.site.newCloud()})
	}
	if cores > 1 {
		share(n, w.scratch[:cores], work)
		return
	}
	for i := range n {
		work(i, w.scratch[0])
	}
}

// share runs a goroutine for each scratch. A panic in one is raised again in the
// caller, who can then end this run alone.
func share(n int, scratches []*scratch, work func(int, *scratch)) {
	var next atomic.Int64
	var fault atomic.Value
	var group sync.WaitGroup
	for _, s := range scratches {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					fault.Store(func() { panic(cause) })
				}
			}()
			for i := next.Add(1); i <= int64(n); i = next.Add(1) {
				work(int(i-1), s)
			}
		})
	}
	group.Wait()
	if raise, ok := fault.Load().(func()); ok {
		raise()
	}
}
