package sweep

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Recording is a run with all that is needed to track and score it.
type Recording struct {
	Name string
	// Setup's parameters, seed and models are the sweep's to fill in.
	Setup    trackers.Setup
	Readings site.Stream
	Odometry []site.Odometry
	Truth    *site.Truth
}

// Subject is what a sweep runs on: recordings, or else a simulated room.
type Subject struct {
	Recordings []Recording
	Scene      *sim.Scene
	// The rest applies to a scene. Recordings say it in their setups.
	Smooth, NoTraining bool
	Device             string
}

// take picks one of a subject's recordings, or one simulation of its scene.
type take struct {
	recording int
	room      uint64
	// speed is zero for the scene's own.
	speed float64
}

// How a simulated room is calibrated.
const (
	baselineSeconds = 60
	spotSeconds     = 20
	trainedSpots    = 36
)

// simulate records the scene, its empty room and a person who stands at one
// spot of a grid after another. Nothing is worked out until it is read.
func simulate(scene sim.Scene, k take) Recording {
	scene.Seed, scene.People = k.room, slices.Clone(scene.People)
	for i := range scene.People {
		if k.speed > 0 {
			scene.People[i].Speed = k.speed
		}
	}
	layout := scene.Layout()
	trainer, seconds := trainerOf(layout.Floor())
	if len(scene.People) > 0 {
		trainer.Device = scene.People[0].Device
	}
	run, training := scene.Take(scene.Duration, k.room), scene.WithPeople(trainer).Take(seconds, k.room+2e6)
	return Recording{
		Name: "the scene",
		Setup: trackers.Setup{
			Layout:   layout,
			Baseline: scene.WithPeople().Take(baselineSeconds, k.room+1e6).Readings(),
			Training: []trackers.Training{{Name: "training", Layout: layout, Readings: training.Readings(), Truth: training.Truth()}},
		},
		Readings: run.Readings(), Odometry: run.Odometry(), Truth: run.Truth(),
	}
}

// trainerOf returns a person who goes up and down the rows of a grid, and how long that takes.
func trainerOf(floor site.Rect) (sim.Person, float64) {
	grid := site.NewGrid(floor, math.Sqrt(floor.Width()*floor.Height()/trainedSpots), 2*trainedSpots)
	spots := make([]site.Point, grid.Len())
	for i := range spots {
		spots[i] = grid.Centre(i)
	}
	for row := 1; row < grid.Rows; row += 2 {
		slices.Reverse(spots[row*grid.Cols : (row+1)*grid.Cols])
	}
	trainer := sim.Standing(spotSeconds, spots...)
	seconds := spotSeconds * float64(len(spots))
	for i := 1; i < len(spots); i++ {
		seconds += spots[i].Dist(spots[i-1]) / trainer.Speed
	}
	return trainer, seconds
}

// keptReadings is how many readings a sweep holds in memory, about 150 MB.
// Streams past that are read afresh for each trial.
const keptReadings = 2_000_000

// recordingCache hands the same recordings to every trial, and reads each only once.
type recordingCache struct {
	Subject
	held   atomic.Int64
	mu     sync.Mutex
	takes  map[take]Recording
	models sync.Map
}

func (s *recordingCache) get(k take) Recording {
	s.mu.Lock()
	defer s.mu.Unlock()
	r, ok := s.takes[k]
	if ok {
		return r
	}
	if s.Scene != nil {
		r = simulate(*s.Scene, k)
		r.Setup.Smooth, r.Setup.Device = s.Smooth, s.Device
		if s.NoTraining {
			r.Setup.Training = nil
		}
	} else {
		r = s.Recordings[k.recording]
	}
	r = r.through(s.remember)
	// A long series of rooms must not keep the truth of them all.
	if len(s.takes) < 64 {
		s.takes[k] = r
	}
	return r
}

// through returns the recording with each of its streams passed through f.
func (r Recording) through(f func(site.Stream) site.Stream) Recording {
	r.Readings = f(r.Readings)
	if r.Setup.Baseline != nil {
		r.Setup.Baseline = f(r.Setup.Baseline)
	}
	r.Setup.Training = slices.Clone(r.Setup.Training)
	for i := range r.Setup.Training {
		r.Setup.Training[i].Readings = f(r.Setup.Training[i].Readings)
	}
	return r
}

var errFull = errors.New("too many readings to keep")

func (s *recordingCache) remember(stream site.Stream) site.Stream {
	load := sync.OnceValues(func() (batches [][]site.Reading, err error) {
		var taken int64
		err = stream(func(batch []site.Reading) error {
			taken += int64(len(batch))
			if s.held.Add(int64(len(batch))) > keptReadings {
				return errFull
			}
			batches = append(batches, slices.Clone(batch))
			return nil
		})
		if err != nil {
			s.held.Add(-taken)
			return nil, err
		}
		return batches, nil
	})
	return func(each func([]site.Reading) error) error {
		batches, err := load()
		if errors.Is(err, errFull) {
			return stream(each)
		}
		for i := 0; i < len(batches) && err == nil; i++ {
			err = each(batches[i])
		}
		return err
	}
}

// models shares trained models among the trials that have the same data.
type models struct {
	all *sync.Map
	of  modelKey
}

type modelKey struct {
	method, key string
	take        take
	kept        selection
	seed        uint64
}

func (m models) Load(key string) ([]byte, bool) {
	m.of.key = key
	model, ok := m.all.Load(m.of)
	if !ok {
		return nil, false
	}
	return model.([]byte), true
}

func (m models) Save(key string, model []byte) {
	m.of.key = key
	m.all.Store(m.of, slices.Clone(model))
}
