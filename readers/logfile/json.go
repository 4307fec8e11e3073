package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/internal/message"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// These are the messages of the live sources, saved to a file. One decoder reads
// all three, so a file may mix them.
var (
	r700Format  = format{name: "r700", title: "an Impinj reader's events", matches: jsonWith("tagInventoryEvent"), readings: messageReadings}
	zebraFormat = format{name: "zebra", title: "a Zebra reader's events", matches: jsonWith("idHex", "tagData"), readings: messageReadings}
	jsonFormat  = format{name: "json", title: "readings in JSON", matches: jsonWith(), readings: messageReadings}
)

// jsonWith matches a file of JSON objects that has one of keys near its start, if any are given.
func jsonWith(keys ...string) func(*file) bool {
	return func(f *file) bool {
		return lines.HoldsObjects(f.Head) && dongleList(f.Head) == nil && (keys == nil || slices.ContainsFunc(keys, func(key string) bool {
			return slices.ContainsFunc(f.Head, func(line []byte) bool { return bytes.Contains(line, []byte(`"`+key+`"`)) })
		}))
	}
}

// objectsOf decodes a file of JSON objects with read. A bad object ends it.
func objectsOf(f *file, read func(dst []site.Reading, object []byte) ([]site.Reading, error)) decoder[site.Reading] {
	objects := lines.Objects{Reader: f.Reader}
	return func(dst []site.Reading) ([]site.Reading, bool, error) {
		object, ok := objects.Next()
		if !ok {
			return dst, false, f.Err
		}
		all, err := read(dst, object)
		if err != nil && pythonNaN.Match(object) {
			all, err = read(dst, pythonNaN.ReplaceAll(object, []byte(`":null`)))
		}
		if err != nil {
			return dst, false, objects.Fault(err)
		}
		return all, true, nil
	}
}

var (
	// pythonNaN is how Python writes an unknown number, though JSON has no such word.
	pythonNaN     = regexp.MustCompile(`"\s*:\s*NaN\b`)
	jsonHost      = regexp.MustCompile(`(?i)"hostname"\s*:\s*"([^"]*)"`)
	jsonStamp     = regexp.MustCompile(`"(\d{4}-\d\d-\d\d[T ][^"]+)"`)
	jsonSimulated = regexp.MustCompile(`"origin"\s*:\s*"` + string(site.Simulated) + `"`)
)

// hostsIn returns the readers that the head names.
func hostsIn(head [][]byte) (hosts []string) {
	for _, line := range head {
		for _, m := range jsonHost.FindAllSubmatch(line[:min(len(line), 1<<16)], -1) {
			hosts = append(hosts, unescaped(m[1]))
		}
	}
	return slices.Compact(hosts)
}

// hostOf returns the name of the reader that sent m. Zebra has it among a tag's data.
func hostOf(m *message.Message, object []byte) string {
	if at := bytes.Index(object, []byte(`"hostName"`)); m.Hostname == "" && at >= 0 {
		_, value, _ := bytes.Cut(object[at+len(`"hostName"`):], []byte(`"`))
		value, _, _ = bytes.Cut(value, []byte(`"`))
		return unescaped(value)
	}
	return m.Hostname
}

// unescaped returns the text that stands between a JSON string's quotation marks.
func unescaped(raw []byte) string {
	if bytes.IndexByte(raw, '\\') >= 0 {
		var text string
		if message.Unmarshal(fmt.Appendf(nil, `"%s"`, raw), &text) == nil {
			return text
		}
	}
	return string(raw)
}

func messageReadings(f *file) (decoder[site.Reading], error) {
	// As in a table, antennas get their reader's name where there are several readers.
	plain, said := "", false
	if hosts := hostsIn(f.Head); len(hosts) == 1 {
		plain = hosts[0]
	}
	reader, rx := f.value("reader", ""), f.value("rx", "")
	var m message.Message
	times := jsonTimes{unit: f.unit("t")}
	return objectsOf(f, func(dst []site.Reading, object []byte) ([]site.Reading, error) {
		m = message.Message{}
		if err := message.Unmarshal(object, &m); err != nil {
			return dst, message.Plain(err)
		}
		name := reader
		if host := hostOf(&m, object); name == "" && host != plain {
			if name = host; name != "" && !said {
				f.Warn("it has several readers, so antennas were named after them, such as %q", name+":1")
				said = true
			}
		}
		if m.Overflow != nil {
			f.Warn("the reader dropped reads that it could not send in time")
		}
		f.simulated = f.simulated || bytes.Contains(object, []byte(site.Simulated)) && jsonSimulated.Match(object)
		all, err := m.AppendTo(dst, name)
		for i := len(dst); i < len(all) && err == nil; i++ {
			r := &all[i]
			if rx != "" {
				r.Rx = rx
			}
			if !site.Known(r.T) {
				r.T = cell.LooseNumber(bytes.Trim(m.Timestamp, `"`))
			}
			if r.T, err = times.settle(f, r.T, object); err == nil {
				err = checkRanges(*r)
			}
		}
		return all, err
	}), nil
}

// jsonTimes keeps a file's times in one unit.
type jsonTimes struct {
	// unit is the one that the user gave, or "".
	unit string
	// per is how many make a second, or 0 before the first.
	per float64
	// local says that the times are dates with no zone.
	local bool
}

// settle returns the seconds of a time that a decoder found in object.
func (j *jsonTimes) settle(f *file, t float64, object []byte) (float64, error) {
	if !site.Known(t) {
		return t, errors.New("it has no time that can be read, and a reading in a file must have one")
	}
	if j.per == 0 {
		j.per = max(cell.UnixPerSecond(t), 1)
		if u := table.Instant.Unit(j.unit); u != nil {
			j.per = 1 / u.Apply(1)
		}
		for _, m := range jsonStamp.FindAllSubmatch(object, 3) {
			if s, ok := cell.ISOStamp(m[1]); ok && s.Seconds()-t < 60 && t-s.Seconds() < 60 {
				j.per, j.local, f.clock = 1, !s.Zoned, site.Clock{Calendar: true, Offset: s.Offset}
				break
			}
		}
		if j.local && f.zone == nil {
			f.Warn(table.NoZone)
		}
	}
	if t /= j.per; j.local && f.zone != nil {
		s := cell.Stamp{Wall: site.Time(t).UnixMicro()}.In(f.zone)
		t, f.clock.Offset = s.Seconds(), s.Offset
	}
	if !table.Instant.Usual(t) || j.per > 1 && j.unit == "" && cell.UnixPerSecond(t) != 1 {
		return t, cell.Ambiguous("--unit t=s|ms|us|ns", "its time is not of the size of seconds, nor of the Unix times before it")
	}
	return t, nil
}

// checkRanges refuses what a table would: a value that suggests another unit.
func checkRanges(r site.Reading) error {
	for _, c := range []struct {
		name, unit string
		value      float64
		quantity   *Quantity
	}{{"RSSI", "dBm", r.RSSI, table.Power}, {"phase", "radians", r.Phase, table.Angle}, {"frequency", "MHz", r.FreqMHz, table.Frequency}} {
		if site.Known(c.value) && c.value != 0 && !c.quantity.Usual(c.value) {
			return fmt.Errorf("its %s, %v, is out of range for %s", c.name, c.value, c.unit)
		}
	}
	return nil
}
