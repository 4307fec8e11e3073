package calibrate

import (
	"maps"
	"net/url"
	"slices"
	"sync"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// FastReaders returns the project's readers at ten times the clock's speed, or
// nil unless they are all simulators. An emulator is passed by, for the room behind it.
func FastReaders(p *project.Project) []string {
	addresses, _ := live.Readers(p) // a setting that cannot be read has no simulators
	for i, address := range addresses {
		u, err := url.Parse(address)
		if err != nil || u.Scheme != sim.Scheme.Name && u.Scheme != "emulator" {
			return nil
		}
		query := u.Query()
		query.Del("maker")
		u.Scheme = sim.Scheme.Name
		query.Set("speed", "10")
		u.RawQuery = query.Encode()
		addresses[i] = u.String()
	}
	return addresses
}

// WatchDevices has the session note what it hears that could be a carried
// device, and returns a function that lists those ids in order.
func WatchDevices(s *live.Session) (heard func() []string) {
	const most = 100
	var mu sync.Mutex
	ids, nodes := map[string]bool{}, site.NewIndex(s.Project().Layout().Nodes)
	s.OnReadings(func(batch []site.Reading) {
		mu.Lock()
		defer mu.Unlock()
		for _, r := range batch {
			tx, rx := nodes.Find(r.Tx) >= 0, nodes.Find(r.Rx) >= 0
			switch {
			case tx == rx || len(ids) >= most:
			case tx:
				ids[r.Rx] = true
			default:
				ids[r.Tx] = true
			}
		}
	})
	return func() []string {
		layout := s.Project().Layout()
		mu.Lock()
		defer mu.Unlock()
		return slices.DeleteFunc(slices.Sorted(maps.Keys(ids)), func(id string) bool { return layout.Find(id) >= 0 })
	}
}
