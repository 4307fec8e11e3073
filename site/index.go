package site

import "strings"

// Key returns the spelling under which an id is compared. EPCs and MAC
// addresses, that is twelve or more hex digits, match whatever their case or
// separators. Any other id matches as written, less surrounding space.
func Key(id string) string {
	id = strings.TrimSpace(id)
	if len(id) < 12 {
		return id
	}
	digits := make([]byte, 0, len(id))
	for _, c := range []byte(strings.TrimPrefix(strings.ToUpper(id), "0X")) {
		switch {
		case c >= '0' && c <= '9', c >= 'A' && c <= 'F':
			digits = append(digits, c)
		case c != ':' && c != '-' && c != ' ' && c != '.':
			return id
		}
	}
	// An early dot is an IP address, as in the antenna 192.168.100.101:1.
	if dot := strings.IndexByte(id, '.'); len(digits) < 12 || dot >= 0 && dot < 4 {
		return id
	}
	return string(digits)
}

// maxSpellings bounds what an Index remembers, as passing tags never end.
const maxSpellings = 4 * MaxNodes

// Index finds nodes by the ids that readers send. It is not safe for use by
// several goroutines.
type Index struct {
	byKey      map[string]int
	bySpelling map[string]int
}

// NewIndex indexes nodes.
func NewIndex(nodes []Node) *Index {
	x := &Index{make(map[string]int, len(nodes)), make(map[string]int, len(nodes))}
	for i, n := range nodes {
		x.byKey[Key(n.ID)] = i
	}
	return x
}

// Find returns the position of the node that id names, or -1. It allocates
// only for a spelling that it has not met.
func (x *Index) Find(id string) int {
	i, ok := x.bySpelling[id]
	if ok {
		return i
	}
	if i, ok = x.byKey[Key(id)]; !ok {
		i = -1
	}
	if len(x.bySpelling) >= maxSpellings {
		clear(x.bySpelling)
	}
	x.bySpelling[id] = i
	return i
}
