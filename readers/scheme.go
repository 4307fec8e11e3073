package readers

import (
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Scheme declares one kind of reader URL. Help and the window's form are built from it.
type Scheme struct {
	// Name is what stands before the colon, such as "llrp".
	Name string
	// Title says in a few words what it connects to.
	Title string
	// Example is a whole URL.
	Example string
	// Options are the query parameters that it takes. Any other is refused.
	Options []Option
	// Open checks the URL and returns the source. It touches no network or device.
	Open func(u *url.URL) (Source, error)
}

// Option is one query parameter of a reader URL.
type Option struct {
	Name, Help, Default string
	// Choices lists the values allowed, where they are few.
	Choices []string
	// Secret keeps the value out of project files, reports and logs.
	Secret bool
}

// Source checks u's options against the declaration and opens it.
func (s Scheme) Source(u *url.URL) (Source, error) {
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		// The cause would quote a part of them, which may be secret.
		return nil, errors.New("its options cannot be read: join them with &, and write % as %25 and ; as %3B")
	}
	names := make([]string, len(s.Options))
	for i, o := range s.Options {
		names[i] = o.Name
	}
	for name, values := range query {
		i := slices.Index(names, name)
		if i < 0 && values[0] == "" {
			// With no value, what stands for a name may be a token.
			return nil, errors.New("each of its options must be written as NAME=VALUE")
		}
		if i < 0 && len(names) == 0 {
			return nil, fmt.Errorf("%s takes no options, and was given %q", s.Name, name)
		}
		if i < 0 {
			return nil, fmt.Errorf("%s has no option %q; it has %s", s.Name, name, strings.Join(names, ", "))
		}
		if choices := s.Options[i].Choices; len(choices) > 0 && !slices.Contains(choices, values[0]) {
			return nil, fmt.Errorf("%s cannot be %q; it is one of %s", name, values[0], strings.Join(choices, ", "))
		}
	}
	return s.Open(u)
}

// Redact returns u without its password, fit to store or show. It leaves out
// secret options, and those that are not declared, which may be secrets misspelled.
func (s Scheme) Redact(u *url.URL) string {
	clean := *u
	if u.User != nil {
		clean.User = url.User(u.User.Username())
	}
	clean.RawQuery = s.public(u.RawQuery)
	// Options that follow the # of an MQTT topic are in the fragment.
	if late, ok := strings.CutPrefix(u.EscapedFragment(), "?"); ok {
		clean.RawFragment = strings.TrimSuffix("?"+s.public(late), "?")
		clean.Fragment, _ = url.PathUnescape(clean.RawFragment) // it was escaped above
	}
	return clean.String()
}

// public returns the options of a query that are declared and not secret, as they were written.
func (s Scheme) public(query string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(query, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		name, _ = url.QueryUnescape(name) // one that cannot be read is not declared
		return strings.Contains(pair, ";") || !slices.ContainsFunc(s.Options, func(o Option) bool { return o.Name == name && !o.Secret })
	}), "&")
}

// Path returns the file or name in a URL such as replay:walk.csv or replay:/data/walk.csv.
func Path(u *url.URL) string {
	if u.Opaque == "" {
		return u.Host + u.Path
	}
	if path, err := url.PathUnescape(u.Opaque); err == nil {
		return path
	}
	return u.Opaque
}

// SpeedOption is the option of sources that can run faster than the clock.
var SpeedOption = Option{Name: "speed", Help: "how many times as fast as the clock, or max", Default: "1"}

// Speed returns the value of SpeedOption, which is infinite for "max".
func Speed(u *url.URL) (float64, error) {
	switch text := u.Query().Get(SpeedOption.Name); text {
	case "":
		return 1, nil
	case "max":
		return math.Inf(1), nil
	default:
		speed, err := strconv.ParseFloat(text, 64)
		if err != nil || !(speed >= 0.001) {
			return 0, fmt.Errorf("speed must be max, or a number of at least 0.001, not %q", text)
		}
		return speed, nil
	}
}
