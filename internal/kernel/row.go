package kernel

import "math"

// Reduce sets dst[j] = (cost[j] − (offset + coarse[j])) − fine[j], in that
// order of operations, and returns the least dst[j] + level·smoothing[j].
func Reduce(dst, cost, coarse, fine, smoothing []float64, offset, level float64) float64 {
	n := len(dst)
	cost, coarse, fine, smoothing = cost[:n], coarse[:n], fine[:n], smoothing[:n]
	k := widestPart(n)
	least := reduceGo(dst[k:], cost[k:], coarse[k:], fine[k:], smoothing[k:], offset, level)
	if k > 0 && useAVX512 {
		least = min(least, reduceAVX512(dst[:k], cost, coarse, fine, smoothing, offset, level))
	} else if k > 0 {
		least = min(least, reduceVector(dst[:k], cost, coarse, fine, smoothing, offset, level))
	}
	return least
}

func reduceGo(dst, cost, coarse, fine, smoothing []float64, offset, level float64) float64 {
	least, n := math.Inf(1), len(dst)
	cost, coarse, fine, smoothing = cost[:n], coarse[:n], fine[:n], smoothing[:n]
	for j := range dst {
		dst[j] = (cost[j] - (offset + coarse[j])) - fine[j]
		if key := dst[j] + level*smoothing[j]; key < least {
			least = key
		}
	}
	return least
}

// Lower sets least[j] to cost[j] − offset where that is less.
func Lower(least, cost []float64, offset float64) {
	cost = cost[:len(least)]
	k := widestPart(len(least))
	if k > 0 && useAVX512 {
		lowerAVX512(least[:k], cost, offset)
	} else if k > 0 {
		lowerVector(least[:k], cost, offset)
	}
	lowerGo(least[k:], cost[k:], offset)
}

func lowerGo(least, cost []float64, offset float64) {
	for j, c := range cost {
		if c-offset < least[j] {
			least[j] = c - offset
		}
	}
}

// Entries holds chosen entries of one row of a plan, as parallel slices of
// which the first Len elements count.
type Entries struct {
	Len int

	// Select sets these.
	Column    []int32
	Reduced   []float64 // cost less the column's potential
	Smoothing []float64 // the column's part of ε

	// Entropic and Quadratic set these.
	Level     []float64 // u
	Mass      []float64 // P = φ(u)
	Penalty   []float64 // ψ(P)
	Curvature []float64 // w = φ′(u)/ε
}

// NewEntries returns room for n entries.
func NewEntries(n int) *Entries {
	floats := func() []float64 { return make([]float64, n) }
	return &Entries{
		Column: make([]int32, n), Reduced: floats(), Smoothing: floats(),
		Level: floats(), Mass: floats(), Penalty: floats(), Curvature: floats(),
	}
}

// Select keeps the columns j with reduced[j] + level·smoothing[j] ≤ bound.
func (e *Entries) Select(reduced, smoothing []float64, level, bound float64) {
	n := len(reduced)
	smoothing = smoothing[:n]
	e.Len = 0
	k := widestPart(n)
	if k > 0 && useAVX512 {
		e.Len = selectAVX512(e.Column[:n], e.Reduced[:n], e.Smoothing[:n], reduced[:k], smoothing, level, bound)
	} else if k > 0 {
		e.Len = selectVector(e.Column[:n], e.Reduced[:n], e.Smoothing[:n], reduced[:k], smoothing, level, bound)
	}
	e.selectGo(k, reduced, smoothing, level, bound)
}

func (e *Entries) selectGo(first int, reduced, smoothing []float64, level, bound float64) {
	for j := first; j < len(reduced); j++ {
		if reduced[j]+level*smoothing[j] <= bound {
			e.Column[e.Len], e.Reduced[e.Len], e.Smoothing[e.Len] = int32(j), reduced[j], smoothing[j]
			e.Len++
		}
	}
}

// Heavy fills dst with the positions k of the entries whose mass times perMass,
// or curvature times perCurvature, reaches threshold[k], and returns that part.
func (e *Entries) Heavy(dst []int32, threshold []float64, perMass, perCurvature float64) []int32 {
	dst, threshold = dst[:e.Len], threshold[:e.Len]
	k, kept := vectorPart(e.Len), 0
	if k > 0 {
		kept = heavyVector(dst, e.Mass[:k], e.Curvature[:k], threshold, perMass, perCurvature)
	}
	return e.heavyGo(k, dst[:kept], threshold, perMass, perCurvature)
}

func (e *Entries) heavyGo(first int, dst []int32, threshold []float64, perMass, perCurvature float64) []int32 {
	for k := first; k < e.Len; k++ {
		if e.Mass[k]*perMass >= threshold[k] || e.Curvature[k]*perCurvature >= threshold[k] {
			dst = append(dst, int32(k))
		}
	}
	return dst
}

// Totals holds sums over the entries of a column. It fills one vector register.
type Totals struct {
	Mass      float64 // ΣP
	Penalty   float64 // Σψ(P)
	Curvature float64 // Σw
	First     float64 // Σwu
}

// Add adds other totals.
func (t *Totals) Add(other Totals) {
	t.Mass += other.Mass
	t.Penalty += other.Penalty
	t.Curvature += other.Curvature
	t.First += other.First
}

// Scatter adds each entry to the totals of its column, which must exist. It
// first moves the mass and penalty, to first order, by a change in the row's
// potential and smoothing.
func (e *Entries) Scatter(columns []Totals, potential, smoothing float64) {
	k := vectorPart(e.Len)
	if k > 0 {
		scatterVector(&columns[0].Mass, e.Column[:k], e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], potential, smoothing)
	}
	e.scatterGo(k, columns, potential, smoothing)
}

func (e *Entries) scatterGo(first int, columns []Totals, potential, smoothing float64) {
	for k := first; k < e.Len; k++ {
		w, u := e.Curvature[k], e.Level[k]
		change := w * (potential - u*smoothing)
		c := &columns[e.Column[k]]
		c.Mass += e.Mass[k] + change
		c.Penalty += e.Penalty[k] + u*change
		c.Curvature += w
		c.First += w * u
	}
}

// Cost returns the sum of the entries' masses times their costs in a whole row.
func (e *Entries) Cost(cost []float64) (sum float64) {
	mass := e.Mass[:e.Len]
	for k, j := range e.Column[:len(mass)] {
		sum += mass[k] * cost[j]
	}
	return sum
}

// Prefetch starts to bring values into the cache, where the processor can.
func Prefetch(values []float64) {
	if useVector && len(values) > 0 {
		prefetchVector(values)
	}
}
