package gp

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	cellSide = 0.25 // metres
	// maxCells and maxEntries bound the maps' cells, and cells times access points.
	maxCells, maxEntries = 20_000, 2_000_000
)

// model is the radio maps, worked out on a grid so that an update does no regression.
type model struct {
	AccessPoints []fingerprint.Stream
	Grid         site.Grid
	// Maps holds, cell after cell, an entry for each access point.
	Maps []expected
	// Persistent is the share of a read's variance that is the map's error, and
	// so is not lessened by reading again. It has one value for each access point.
	Persistent []float64
	Notices    []site.Notice
}

// expected is the distribution of one read in one cell (equation 4).
type expected struct {
	// Mean is in dBm. Precision is 1 / variance, and LogSigma ½·log variance.
	Mean, Precision, LogSigma float32
}

// cell returns the entries at a place.
func (m *model) cell(p site.Point) []expected { return m.entries(m.Grid.Cell(p)) }

func (m *model) entries(cell int) []expected {
	return m.Maps[cell*len(m.AccessPoints):][:len(m.AccessPoints)]
}

func train(ctx context.Context, setup trackers.Setup) (*model, error) {
	set, err := fingerprint.Carried(ctx, setup)
	if err != nil {
		return nil, err
	}
	set = set.Coarsened(fingerprint.MaxRegressed)
	n := len(set.Streams)
	m := &model{AccessPoints: set.Streams, Persistent: make([]float64, n), Notices: set.Notices}
	m.Grid = site.NewGrid(set.Floor(setup.Layout), cellSide, min(maxCells, maxEntries/n))
	m.Maps = make([]expected, m.Grid.Len()*n)

	// The robust likelihood discounts fades, so the maps must do so too.
	level := fingerprint.Place.Mean
	if setup.Params.On("robust") {
		level = fingerprint.Place.MeanPower
	}
	regression := set.Regression(m.Grid.Area, setup.Params.On("path_loss"), level)
	var reporting sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 8))
	for accessPoint := range n {
		group.Go(func() (err error) {
			// No caller could recover a panic on this goroutine.
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("fitting the radio map of %s: %v", set.Streams[accessPoint].Name, cause)
				}
			}()
			if err := ctx.Err(); err != nil {
				return err
			}
			err = m.fit(regression, accessPoint, set.Noise(accessPoint))
			reporting.Lock()
			defer reporting.Unlock()
			done++
			setup.Progress.Report("Fitting the radio maps", float64(done)/float64(n))
			return err
		})
	}
	return m, group.Wait()
}

func (m *model) fit(regression *fingerprint.Regression, accessPoint int, noise float64) error {
	process, err := regression.Process(accessPoint)
	if err != nil {
		return err
	}
	noise = max(noise, 1) // receivers round to a dB
	means, variances := process.Render(m.Grid)
	for cell, mean := range means {
		persistent := variances[cell] + process.Nugget*process.Nugget
		total := persistent + noise*noise
		m.entries(cell)[accessPoint] = expected{float32(mean), float32(1 / total), float32(math.Log(total) / 2)}
		m.Persistent[accessPoint] += persistent / total / float64(len(means))
	}
	return nil
}
