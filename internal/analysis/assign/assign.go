// Package assign solves the linear assignment problem: it pairs the rows and
// columns of a cost matrix so that the total cost is least.
//
// It uses shortest augmenting paths with dual variables (Jonker and Volgenant,
// 1987), which takes n²·m steps for an n by m matrix with n ≤ m.
package assign

import (
	"math"
	"slices"
)

// None is the column of a row that was left over.
const None = -1

// Solver keeps its working memory between problems. The zero value is ready for
// use, by one goroutine at a time.
type Solver struct {
	cost                    []float64 // n by m, row by row
	rowDual, colDual, slack []float64
	rowOf, from, result     []int
	reached                 []bool
}

// Solve returns the column given to each row, or None. It makes as many pairs
// as the shorter side allows; to gate, cap the cost and drop the pairs that
// reach the cap. A cost that is NaN or infinite is worse than any finite one.
// The result is valid until the next call.
func (s *Solver) Solve(rows, cols int, cost func(row, col int) float64) []int {
	s.result = filled(s.result, rows, None)
	n, m := min(rows, cols), max(rows, cols)
	if n == 0 {
		return s.result
	}
	if rows <= cols {
		s.load(n, m, cost)
	} else {
		s.load(n, m, func(i, j int) float64 { return cost(j, i) })
	}
	for i := range n {
		s.augment(i, m)
	}
	for j, i := range s.rowOf[:m] {
		switch {
		case i == None:
		case rows <= cols:
			s.result[i] = j
		default:
			s.result[j] = i
		}
	}
	return s.result
}

// load scales the costs into [-1, 1], so that no sum overflows and 2n+1 is
// dearer than any choice of finite ones.
func (s *Solver) load(n, m int, cost func(i, j int) float64) {
	s.cost = s.cost[:0]
	largest := math.SmallestNonzeroFloat64
	for i := range n {
		for j := range m {
			c := cost(i, j)
			if c-c == 0 {
				largest = max(largest, math.Abs(c))
			}
			s.cost = append(s.cost, c)
		}
	}
	for k, c := range s.cost {
		if c-c == 0 {
			s.cost[k] = c / largest
		} else {
			s.cost[k] = float64(2*n + 1)
		}
	}
	s.rowDual = filled(s.rowDual, n, 0)
	s.colDual = filled(s.colDual, m+1, 0)
	s.rowOf = filled(s.rowOf, m+1, None)
}

// augment adds a row along the cheapest path to a free column. The path starts
// from the spare column m.
func (s *Solver) augment(row, m int) {
	s.slack = filled(s.slack, m+1, math.Inf(1))
	s.from = filled(s.from, m+1, m)
	s.reached = filled(s.reached, m+1, false)
	s.rowOf[m] = row
	col := m
	for s.rowOf[col] != None {
		col = s.extend(col, m)
	}
	for ; col != m; col = s.from[col] {
		s.rowOf[col] = s.rowOf[s.from[col]]
	}
}

// extend is one step of Dijkstra's search: it returns the nearest column not
// yet reached, and moves the duals so that its slack is zero.
func (s *Solver) extend(col, m int) int {
	s.reached[col] = true
	i := s.rowOf[col]
	next, step := None, math.Inf(1)
	for j, c := range s.cost[i*m : (i+1)*m] {
		if s.reached[j] {
			continue
		}
		if reduced := c - s.rowDual[i] - s.colDual[j]; reduced < s.slack[j] {
			s.slack[j], s.from[j] = reduced, col
		}
		if s.slack[j] < step {
			next, step = j, s.slack[j]
		}
	}
	for j, reached := range s.reached {
		if reached {
			s.rowDual[s.rowOf[j]] += step
			s.colDual[j] -= step
		} else {
			s.slack[j] -= step
		}
	}
	return next
}

func filled[T any](s []T, n int, v T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = v
	}
	return s
}
