package points

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// Ranked returns the points with their distinct ones put in an order, for Distinct. That order does not depend
// on the order of the rows or the columns, on the columns' units, on repeats, or on rows without a share. It
// is found when it is first needed, so the points must not change afterward.
func (s Set) Ranked() Set {
	given := s
	if s.Given != nil {
		given.Matrix = s.Given
	}
	s.merged = false
	s.ranks = sync.OnceValue(func() []int { return given.rank() })
	return s
}

// Distinct returns the points as every statistic, sample and search is to see them: without those that
// have no share, with equal ones merged into one that has all their shares, and in the order that Ranked
// gave them. Points are equal if their cells, gaps, label, value and domain are. It also returns each row's
// position among them, or −1. Points that were never Ranked all count as distinct, in their own order.
func (s Set) Distinct() (distinct Set, positions []int) {
	first, positions := s.group()
	if s.merged && len(first) == s.Len() {
		s.Weights = s.Shares
		return s, positions
	}
	distinct = s.Subset(first)
	distinct.merged = true
	distinct.Shares = make([]float64, len(first))
	for i, at := range positions {
		if at >= 0 {
			distinct.Shares[at] += s.Shares[i]
		}
	}
	distinct.Weights = distinct.Shares
	return distinct, positions
}

// Merged is Distinct without the positions.
func (s Set) Merged() Set {
	distinct, _ := s.Distinct()
	return distinct
}

// Firsts returns the first row of each of the Distinct points.
func (s Set) Firsts() []int {
	first, _ := s.group()
	return first
}

// Shuffled returns the rows that have a share, in the order of the Distinct points.
func (s Set) Shuffled() []int {
	order, _ := s.ordered()
	return order
}

func (s Set) ordered() (order, ranks []int) {
	ranks, order = rows.All(s.Len()), s.Weighted()
	if s.ranks != nil {
		ranks = s.ranks()
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(ranks[i]-ranks[j], i-j) })
	return order, ranks
}

func (s Set) group() (first, positions []int) {
	order, ranks := s.ordered()
	positions = slices.Repeat([]int{-1}, s.Len())
	for k, i := range order {
		if k == 0 || ranks[i] != ranks[order[k-1]] {
			first = append(first, i)
		}
		positions[i] = len(first) - 1
	}
	return first, positions
}

// Draw returns up to limit of the Distinct points, at random but always the same.
func (s Set) Draw(limit int) Set {
	distinct := s.Merged()
	if distinct.Len() <= limit {
		return distinct
	}
	return distinct.Subset(rows.Sample(distinct.Len(), limit))
}

// Cloud returns the Distinct points with their gaps, for statistics.
func (s Set) Cloud() space.Cloud {
	distinct := s.Merged()
	return space.Cloud{Points: distinct.Observed(), Shares: distinct.Shares}
}

// rank sorts the rows by a key, merges equal ones, and shuffles them, so that ties between neighbors favor no region.
func (s Set) rank() []int {
	cells, order := s.Observed(), s.Weighted()
	keys, classes := rowKeys(cells, s.Shares), map[int]float64{}
	for _, i := range s.Labeled() {
		classes[s.Labels[i]] += s.Shares[i]
	}
	compare := func(i, j int) int {
		if keys[i] != keys[j] {
			return cmp.Compare(keys[i], keys[j])
		}
		by := slices.Compare(cells.RawRowView(i), cells.RawRowView(j))
		if s.Labels != nil { // A class's number may depend on the order of the rows, but its share does not.
			by = cmp.Or(by, cmp.Compare(float32(classes[s.Labels[i]]), float32(classes[s.Labels[j]])), cmp.Compare(s.Labels[i], s.Labels[j]))
		}
		if s.Values != nil {
			by = cmp.Or(by, cmp.Compare(s.Values[i], s.Values[j]))
		}
		if s.Domains != nil {
			by = cmp.Or(by, cmp.Compare(s.Domains[i], s.Domains[j]))
		}
		return by
	}
	slices.SortFunc(order, compare)
	ranks, count := make([]int, s.Len()), 0
	for k, i := range order {
		if k > 0 && compare(order[k-1], i) != 0 {
			count++
		}
		ranks[i] = count
	}
	shuffled := rand.New(rand.NewPCG(2, 3)).Perm(count + 1)
	for i, share := range s.Shares {
		ranks[i] = shuffled[ranks[i]]
		if share == 0 {
			ranks[i] = count + 1 + i
		}
	}
	return ranks
}

// rowKeys sums, for each row, a function of where its cells lie in their columns' ranges. Each column's
// function depends on its mean, so rows of indicators differ too. Keys lose their last bits, which rounding sets.
func rowKeys(cells *mat.Dense, shares []float64) []uint64 {
	low, high := space.Bounds(cells, shares)
	means, keys := space.Mean(cells, shares), make([]uint64, len(shares))
	scales := make([]float64, len(low))
	for k := range scales {
		if high[k] > low[k] {
			scales[k] = 1 / (high[k]/2 - low[k]/2)
		}
		means[k] = (means[k]/2 - low[k]/2) * scales[k]
	}
	for i := range keys {
		sum := 1.0
		for k, value := range cells.RawRowView(i) {
			if part := (value/2 - low[k]/2) * scales[k]; part > 0 {
				sum += math.Sqrt(part * (1 + means[k]))
			}
		}
		keys[i] = (math.Float64bits(sum) + 1<<19) >> 20
	}
	return keys
}
