package logfile

import (
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

const (
	readingsHeader = "t,tx,rx,rssi,phase,freq_mhz"
	extraHeader    = ",channel,doppler_hz"
	originHeading  = "origin"
)

// exchangeFormat is our own, which write.go writes.
var exchangeFormat = format{
	name: "exchange", title: "an exchange file",
	matches: func(f *file) bool {
		switch f.content {
		case OfReadings:
			return f.shape().Has("t", "tx", "rx")
		case OfNodes:
			return f.shape().Has("id", "kind") && f.shape().Fits(nodeColumns)
		}
		return f.shape().Has("t") && f.shape().Fits(truthColumns)
	},
	readings: func(f *file) (decoder[site.Reading], error) {
		r, err := exchangeTable(f)
		return r.decoder(), err
	},
	paths: func(f *file) (decoder[position], error) {
		return tablePaths(f, headed(f, f.shape(), "t", "target", "x", "y", "sigma"), f.columns())
	},
	nodes: func(f *file) ([]site.Node, error) {
		return tableNodes(f, headed(f, f.shape(), "id", "kind", "x", "y", "z", "sigma"), nodeColumns)
	},
}

func exchangeTable(f *file) (*readingTable, error) {
	s := f.shape()
	if s.Header == nil {
		s.Header = strings.Split(readingsHeader+extraHeader, ",")
		if s.Start < len(f.Head) {
			row := cell.Texts(f.Head[s.Start], s.Separator)
			if at := slices.Index(row, string(site.Simulated)); at >= strings.Count(readingsHeader, ",")+1 && at <= len(s.Header) {
				s.Header = append(s.Header[:at], originHeading)
			}
		}
	}
	r, err := newReadingTable(f, s, nil)
	// Its antennas have their full ids, so a column of readers is a further column like any other.
	if _, asked := f.o.Columns["reader"]; !asked {
		r.reader.At = -1
	}
	return r, err
}
