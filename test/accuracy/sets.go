package main

// group says which table a set belongs in.
type group int

const (
	realRooms group = iota
	realDevices
	simulated
	// days are scored from their first second to their last, and only with the default method.
	days
)

// set is a folder with nodes.csv, baseline.csv, and runs as NAME.csv with
// NAME-truth.csv. A run without truth is of an empty room. A run may have a
// NAME-baseline.csv of its own.
type set struct {
	folder string
	group  group
	runs   []string
	// trained says that the folder has training.csv too.
	trained bool
}

var sets = []set{
	{"basement", realRooms, []string{"walk1"}, false},
	{"office", realRooms, []string{"two", "four"}, false},
	{"cornell-rfid", realRooms, []string{"one", "other"}, false},
	{"hkust-wifi", realRooms, []string{"one-a", "empty"}, false},
	{"office-ble", realDevices, []string{"straight-01", "straight-02", "straight-04", "straight-05", "rectangular-without-rotation", "zigzagging-with-rotation"}, true},
	{"flat-ble", realDevices, []string{"robot"}, true},
	{"synthetic/corner", simulated, []string{"slow", "medium", "fast", "empty"}, false},
	{"synthetic/corner-hopping", simulated, []string{"slow", "medium", "fast", "empty"}, false},
	{"synthetic/gallery", simulated, []string{"one", "two", "three", "still", "knocked-one", "knocked-empty", "empty"}, true},
	{"synthetic/sparse", simulated, []string{"one", "empty"}, false},
	{"synthetic/office", simulated, []string{"one", "two", "empty"}, true},
	{"days/museum-1", days, dayRuns, false}, {"days/museum-2", days, dayRuns, false},
	{"days/ward-1", days, dayRuns, false}, {"days/ward-2", days, dayRuns, false},
}

var dayRuns = []string{"one", "visits", "group", "corridor", "trolley", "next-day"}

// window says where tracking and scoring begin, in seconds.
type window struct{ tracked, scored float64 }

var (
	// scoredFrom leaves out the time that a run gives for learning.
	scoredFrom = map[string]float64{"next-day": 45}
	// unprepared runs are also tracked with no baseline, from a time when people are inside.
	unprepared = map[string]window{"visits": {60, 180}, "walk1": {80, 200}}
)
