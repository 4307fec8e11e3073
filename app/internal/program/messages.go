package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"shadowfix/site"
)

// pending is what has come in since the last update, as the items of JSON lists.
// It is built by hand, since encoding/json would take most of the time of a run.
type pending struct {
	spell           speller
	readings, steps []byte
	channels        []int
}

func (p *pending) observe(r site.Reading) {
	b := append(appendNumber(append(p.readings, '['), r.T), ',')
	b = append(appendString(b, p.spell.id(r.Tx)), ',')
	b = appendString(b, p.spell.id(r.Rx))
	for _, v := range [...]float64{r.RSSI, r.Phase, r.FreqMHz} {
		b = appendNumber(append(b, ','), v)
	}
	b = append(b, "],"...)
	p.readings, p.channels = b, append(p.channels, r.Channel)
}

func (p *pending) move(s site.Odometry) {
	b := append(appendNumber(append(p.steps, '['), s.T), ',')
	p.steps = append(appendNumber(append(appendNumber(b, s.Distance), ','), s.Turn), "],"...)
}

// flush appends the line of an update to b, and starts afresh.
func (p *pending) flush(b []byte, t float64) []byte {
	b = appendNumber(append(b, `{"type":"update","t":`...), t)
	b = appendList(b, "readings", p.readings)
	if slices.ContainsFunc(p.channels, func(c int) bool { return c != 0 }) {
		var items []byte
		for _, c := range p.channels {
			items = append(strconv.AppendInt(items, int64(c), 10), ',')
		}
		b = appendList(b, "channels", items)
	}
	if len(p.steps) > 0 {
		b = appendList(b, "odometry", p.steps)
	}
	p.readings, p.steps, p.channels = p.readings[:0], p.steps[:0], p.channels[:0]
	return append(b, "}\n"...)
}

func appendList(b []byte, key string, items []byte) []byte {
	return append(append(append(b, `,"`+key+`":[`...), bytes.TrimSuffix(items, []byte(","))...), ']')
}

func appendNumber(b []byte, v float64) []byte {
	if !site.Known(v) {
		return append(b, "null"...)
	}
	return strconv.AppendFloat(b, v, 'f', -1, 64)
}

func appendString(b []byte, s string) []byte {
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(s) // a string always encodes
			return append(b, quoted...)
		}
	}
	return append(append(append(b, '"'), s...), '"')
}

const (
	// mostPeople keeps one update from holding up the scoring.
	mostPeople = 1000
	// farthest is in metres, and allows for a national grid.
	farthest = 1e8
)

// parseAnswer returns the people of an answer. A target may be a string or a
// number, and is the person's place in the list if there is none.
func parseAnswer(line []byte, people []site.Estimate) ([]site.Estimate, error) {
	var answer struct {
		People *[]struct {
			Target json.RawMessage
			X, Y   *float64
			Sigma  float64
		}
	}
	var wrongType *json.UnmarshalTypeError
	switch err := json.Unmarshal(line, &answer); {
	case errors.As(err, &wrongType) && wrongType.Field != "":
		return nil, fmt.Errorf("%s cannot be a JSON %s", bytes.ToLower([]byte(wrongType.Field)), wrongType.Value)
	case err != nil && wrongType == nil:
		return nil, errors.New("that is not JSON, which has no NaN either; messages belong on standard error")
	case answer.People == nil:
		return nil, errors.New(`an answer is an object with a list of "people"`)
	case len(*answer.People) > mostPeople:
		return nil, fmt.Errorf("that is more than %d people", mostPeople)
	}
	for i, p := range *answer.People {
		var target string
		if json.Unmarshal(p.Target, &target) != nil {
			target = string(p.Target)
		}
		if target == "" {
			target = strconv.Itoa(i + 1)
		}
		switch {
		case p.X == nil || p.Y == nil:
			return nil, errors.New("each person needs an x and a y")
		case math.Hypot(*p.X, *p.Y) > farthest || p.Sigma < 0 || p.Sigma > farthest:
			return nil, errors.New("x, y and sigma are metres, and sigma is not below 0")
		case len(target) > site.MaxIDLength:
			return nil, fmt.Errorf("a target has at most %d bytes", site.MaxIDLength)
		case slices.ContainsFunc(people, func(e site.Estimate) bool { return e.Target == target }):
			return nil, fmt.Errorf("target %q is there twice", target)
		}
		people = append(people, site.Estimate{Target: target, Point: site.Point{X: *p.X, Y: *p.Y}, Sigma: p.Sigma})
	}
	return people, nil
}
