package main

import "shadowfix/site"

// group says which table a set belongs in.
type group int

const (
	realRooms group = iota
	realDevices
	simulated
)

// set is a folder with nodes.csv, baseline.csv, and runs as NAME.csv with
// NAME-truth.csv. A run without truth is of an empty room. A run may have a
// NAME-baseline.csv of its own.
type set struct {
	folder string
	group  group
	size   site.Point
	runs   []string
	// trained says that the folder has training.csv too.
	trained bool
}

var sets = []set{
	{"basement", realRooms, site.Point{X: 8.2, Y: 8}, []string{"walk1"}, false},
	{"office", realRooms, site.Point{X: 6.1, Y: 11}, []string{"two", "four"}, false},
	{"office-ble", realDevices, site.Point{X: 20.66, Y: 17.64}, []string{"straight-01", "straight-02", "straight-04", "straight-05", "rectangular-without-rotation", "zigzagging-with-rotation"}, true},
	{"synthetic/corner", simulated, site.Point{X: 3.5, Y: 2.5}, []string{"slow", "medium", "fast", "empty"}, false},
	{"synthetic/corner-hopping", simulated, site.Point{X: 3.5, Y: 2.5}, []string{"slow", "medium", "fast", "empty"}, false},
	{"synthetic/gallery", simulated, site.Point{X: 5, Y: 4}, []string{"one", "two", "three", "still", "knocked-one", "knocked-empty", "empty"}, true},
	{"synthetic/sparse", simulated, site.Point{X: 5, Y: 5}, []string{"one", "empty"}, false},
	{"synthetic/office", simulated, site.Point{X: 8, Y: 6}, []string{"one", "two", "empty"}, true},
}
