package live

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"strconv"

	"shadowfix/internal/analysis/plan"
	"shadowfix/site"
)

// mountingError is how far, in metres, a simulated installer may miss a planned place along each axis of its wall.
const mountingError = 0.04

// AsBuilt returns the site as a simulated installer would leave it, for the
// emulator and the simulated camera to practise on. Each planned node is
// mounted a little off its place, a tag with an EPC and an antenna on the next
// free port. The same plan always gives the same room.
func AsBuilt(planned site.Layout) site.Layout {
	built, port := planned.Clone(), 0
	for i, n := range built.Nodes {
		if !n.Planned || !n.Placed() {
			continue
		}
		hash := fnv.New32a()
		_, _ = hash.Write([]byte(n.ID)) // a hash never fails
		random := rand.New(rand.NewPCG(uint64(hash.Sum32()), 1))
		miss := func() float64 { return mountingError * (2*random.Float64() - 1) }
		_, out := plan.WallAt(planned, n.Point())
		at := n.Point().Add(site.Point{X: out.Y, Y: -out.X}.Scale(miss()))
		if !site.Known(n.Z) {
			n.Z = 1
		}
		n.X, n.Y, n.Z, n.Planned = at.X, at.Y, n.Z+miss(), false
		for n.ID = ""; n.ID == "" || built.Find(n.ID) >= 0; {
			switch n.Kind {
			case site.Tag:
				n.ID = fmt.Sprintf("E28011700000020F%08X", random.Uint32())
			case site.Antenna:
				port++
				n.ID = strconv.Itoa(port)
			default:
				n.ID = fmt.Sprintf("0200%08X", random.Uint32())
			}
		}
		built.Nodes[i] = n
	}
	return built
}
