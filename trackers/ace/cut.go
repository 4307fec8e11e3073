package ace

import "math"

// graph minimises E(x) = Σ cost[i]·x[i] + Σ weight[e]·[x differs across e] over
// binary labels, as a minimum s-t cut (Kolmogorov and Zabih). The maximum flow
// is by Dinic's algorithm. A graph is built once, and cut without allocating.
type graph struct {
	// Arcs 2e and 2e+1 are the two directions of edge e.
	head []int32
	out  [][]int32 // arcs that leave each node
	room []float64 // what each arc can still carry
	// supply is what the source can still send to a node or, if negative, what
	// the node can still send to the sink.
	supply             []float64
	level, next, queue []int32
}

// tiny is the flow below which an arc counts as full.
const tiny = 1e-12

func newGraph(nodes int, edges [][2]int) *graph {
	g := &graph{
		out: make([][]int32, nodes), room: make([]float64, 2*len(edges)), supply: make([]float64, nodes),
		level: make([]int32, nodes), next: make([]int32, nodes), queue: make([]int32, 0, nodes),
	}
	for _, e := range edges {
		for end := range 2 {
			g.out[e[end]] = append(g.out[e[end]], int32(len(g.head)))
			g.head = append(g.head, int32(e[1-end]))
		}
	}
	return g
}

// cut sets the labels of least energy, and of those the ones with fewest active.
// No weight may be negative, which is what makes the energy regular (equation 10).
func (g *graph) cut(active []bool, cost, weight []float64) {
	for e, w := range weight {
		g.room[2*e], g.room[2*e+1] = w, w
	}
	for i, c := range cost {
		g.supply[i] = -c
	}
	for g.layer() {
		clear(g.next)
		for _, i := range g.queue {
			if g.level[i] == 1 {
				g.supply[i] -= g.push(i, g.supply[i])
			}
		}
	}
	for i := range active {
		active[i] = g.level[i] > 0
	}
}

// layer numbers the nodes by their distance from the source, with 0 for those
// out of its reach, and reports whether the sink is within it.
func (g *graph) layer() (open bool) {
	clear(g.level)
	g.queue = g.queue[:0]
	for i, s := range g.supply {
		if s > tiny {
			g.level[i], g.queue = 1, append(g.queue, int32(i))
		}
	}
	for k := 0; k < len(g.queue); k++ {
		i := g.queue[k]
		open = open || g.supply[i] < -tiny
		for _, arc := range g.out[i] {
			if j := g.head[arc]; g.level[j] == 0 && g.room[arc] > tiny {
				g.level[j], g.queue = g.level[i]+1, append(g.queue, j)
			}
		}
	}
	return open
}

// push sends up to limit from node i towards the sink, and returns how much went.
func (g *graph) push(i int32, limit float64) (sent float64) {
	if g.supply[i] < 0 {
		sent = math.Min(limit, -g.supply[i])
		g.supply[i] += sent
	}
	for limit-sent > tiny && int(g.next[i]) < len(g.out[i]) {
		arc := g.out[i][g.next[i]]
		if j := g.head[arc]; g.level[j] == g.level[i]+1 && g.room[arc] > tiny {
			flow := g.push(j, math.Min(limit-sent, g.room[arc]))
			g.room[arc] -= flow
			g.room[arc^1] += flow
			if sent += flow; limit-sent <= tiny {
				break
			}
		}
		g.next[i]++
	}
	return sent
}
