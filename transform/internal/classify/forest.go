package classify

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Forest is a small ensemble of extremely randomized trees (Geurts, Ernst and Wehenkel).
type Forest struct {
	trees [][]node
	count int // of the classes
}

// node sends a point whose feature is below the threshold to the next node, and any other to
// the right one. A leaf has votes instead.
type node struct {
	feature, right int
	threshold      float64
	votes          []vote
}

type vote struct {
	class int
	share float64
}

// NewForest learns count classes from points with positive weights. It always gives the same trees.
func NewForest(ctx context.Context, points *mat.Dense, classes []int, weights []float64, count int) (Forest, error) {
	return Growth{Trees: 40, Leaf: 3, Tries: int(math.Ceil(math.Sqrt(float64(points.RawMatrix().Cols))))}.Grow(ctx, points, classes, weights, count)
}

// Growth holds the settings of a forest.
type Growth struct {
	Trees int
	Leaf  int // the fewest points of one
	Tries int // features, for each split
	// AmongPoints draws a threshold between two of a node's points, and not from their whole range,
	// most of which is empty if a feature is skewed or has wild values.
	AmongPoints bool
}

// Grow is NewForest with these settings.
func (growth Growth) Grow(ctx context.Context, points *mat.Dense, classes []int, weights []float64, count int) (Forest, error) {
	trees := growth.Trees
	f, columns := Forest{make([][]node, trees), count}, mat.DenseCopyOf(points.T())
	order, dim := featureOrder(columns), points.RawMatrix().Cols
	return f, parallel.For(ctx, parallel.Workers(trees), trees, func(_, k int) {
		g := grower{
			growth: growth, columns: columns, classes: classes, weights: weights,
			features: slices.Clone(order), constant: make([]bool, dim), whole: make([]float64, count), left: make([]float64, count),
		}
		g.random = rand.New(&g.source)
		g.grow(rows.All(len(classes)), uint64(k))
		f.trees[k] = g.nodes
	})
}

// featureOrder sorts the features by a sum over their values, so that the trees do not depend on the order
// or the units of a table's columns.
func featureOrder(columns *mat.Dense) []int {
	count, height := columns.Dims()
	keys, order, all := make([]float32, count), rows.All(count), rows.All(height)
	for k := range keys {
		low, high := bounds(columns.RawRowView(k), all)
		sum := 0.0
		for i, value := range columns.RawRowView(k) {
			sum += float64((value/2 - low/2) / cmp.Or(high/2-low/2, 1) * float64(1+i%97))
		}
		keys[k] = float32(sum)
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(keys[k], keys[l]) })
	return order
}

// Votes returns each point's shares of the classes.
func (f Forest) Votes(points *mat.Dense) *mat.Dense {
	height := points.RawMatrix().Rows
	table := mat.NewDense(height, f.count, nil)
	parallel.All(parallel.Workers(height), height, func(_, i int) {
		point, shares := points.RawRowView(i), table.RawRowView(i)
		for _, tree := range f.trees {
			at := 0
			for tree[at].votes == nil {
				if point[tree[at].feature] < tree[at].threshold {
					at++
				} else {
					at = tree[at].right
				}
			}
			for _, v := range tree[at].votes {
				shares[v.class] += v.share / float64(len(f.trees))
			}
		}
	})
	return table
}

// grower grows one tree. Its products are converted, which keeps processors from fusing them
// into sums and so growing different trees.
type grower struct {
	growth   Growth
	columns  *mat.Dense // a row for each feature
	classes  []int
	weights  []float64
	source   rand.PCG
	random   *rand.Rand
	features []int
	swaps    []int // by which the node in hand has shuffled them
	// These mark and list the features that were found not to vary, in the node in hand or above it.
	constant []bool
	settled  []int

	whole, left []float64 // the classes' masses in the node in hand
	nodes       []node
}

// grow appends the tree of some points, which it reorders. A node draws from its own seed, so a point that
// crosses a threshold changes only what lies below that.
func (g *grower) grow(among []int, seed uint64) {
	g.source.Seed(seed, 0)
	seeds := [2]uint64{g.source.Uint64(), g.source.Uint64()}
	clear(g.whole)
	for _, i := range among {
		g.whole[g.classes[i]] += g.weights[i]
	}
	present, total := rows.Positive(g.whole), rows.Sum(g.whole)
	defer func(above int) {
		for _, k := range g.settled[above:] {
			g.constant[k] = false
		}
		g.settled = g.settled[:above]
	}(len(g.settled))
	n, found := g.split(among, present)
	if !found {
		for _, class := range present {
			n.votes = append(n.votes, vote{class, g.whole[class] / total})
		}
		g.nodes = append(g.nodes, n)
		return
	}
	at, below, column := len(g.nodes), 0, g.columns.RawRowView(n.feature)
	for k, i := range among {
		if column[i] < n.threshold {
			among[k], among[below], below = among[below], i, below+1
		}
	}
	g.nodes = append(g.nodes, n)
	g.grow(among[:below], seeds[0])
	g.nodes[at].right = len(g.nodes)
	g.grow(among[below:], seeds[1])
}

// split returns the best, by Gini's index, of random thresholds on a few random features that vary.
func (g *grower) split(among, present []int) (best node, found bool) {
	if len(present) < 2 || len(among) < 2*g.growth.Leaf {
		return best, false
	}
	tries, purest := g.growth.Tries, 0.0
	for k := 0; k < len(g.features) && (tries > 0 || !found); k++ {
		other := k + g.random.IntN(len(g.features)-k)
		g.features[k], g.features[other], g.swaps = g.features[other], g.features[k], append(g.swaps, other)
		if g.constant[g.features[k]] {
			continue
		}
		column := g.columns.RawRowView(g.features[k])
		low, high := bounds(column, among)
		if low == high {
			g.constant[g.features[k]], g.settled = true, append(g.settled, g.features[k])
			continue
		}
		tries--
		if g.growth.AmongPoints {
			a, b := column[among[g.random.IntN(len(among))]], column[among[g.random.IntN(len(among))]]
			if a != b {
				low, high = a, b
			}
		}
		part := g.random.Float64()
		threshold := float64((1-part)*low) + float64(part*high)
		if purity := g.purity(among, present, column, threshold); purity > purest*(1+1e-9) { // Rounding must not break a tie.
			best, purest, found = node{feature: g.features[k], threshold: threshold}, purity, true
		}
	}
	for k, other := range slices.Backward(g.swaps) {
		g.features[k], g.features[other] = g.features[other], g.features[k]
	}
	g.swaps = g.swaps[:0]
	return best, found
}

// bounds avoids min and max, whose care for NaN makes them several times slower.
func bounds(column []float64, among []int) (low, high float64) {
	low, high = column[among[0]], column[among[0]]
	for _, i := range among {
		if value := column[i]; value < low {
			low = value
		} else if value > high {
			high = value
		}
	}
	return low, high
}

// purity returns the mass of some points less their impurity after a split, or 0 if a side is too small.
func (g *grower) purity(among, present []int, column []float64, threshold float64) float64 {
	clear(g.left)
	below := 0
	for _, i := range among {
		is := 0 // A branch on it could not be predicted.
		if column[i] < threshold {
			is = 1
		}
		g.left[g.classes[i]] += float64(float64(is) * g.weights[i])
		below += is
	}
	if min(below, len(among)-below) < g.growth.Leaf {
		return 0
	}
	var masses, squares [2]float64
	for _, class := range present {
		for side, mass := range [2]float64{g.left[class], g.whole[class] - g.left[class]} {
			masses[side], squares[side] = masses[side]+mass, squares[side]+float64(mass*mass)
		}
	}
	return squares[0]/max(masses[0], 1e-300) + squares[1]/max(masses[1], 1e-300)
}
