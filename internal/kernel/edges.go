package kernel

import "slices"

// Pair is a change to, or a derivative by, one point's two variables.
type Pair struct{ Potential, Smoothing float64 }

// Along returns the inner product with (1, −level).
func (p Pair) Along(level float64) float64 { return p.Potential - level*p.Smoothing }

// Add adds amount·(1, −level).
func (p *Pair) Add(amount, level float64) {
	p.Potential += amount
	p.Smoothing -= amount * level
}

// Edges holds entries of a sparse Hessian, as parallel slices. Each column must
// exist in the vectors that its methods take.
type Edges struct {
	Column           []int32
	Curvature, Level []float64 // w and u
}

// Len returns the number of edges.
func (e *Edges) Len() int { return len(e.Column) }

// Slice returns edges [first, end), which share their memory with e.
func (e *Edges) Slice(first, end int) Edges {
	return Edges{e.Column[first:end], e.Curvature[first:end], e.Level[first:end]}
}

// Reserve makes room for n more edges.
func (e *Edges) Reserve(n int) {
	e.Column, e.Curvature, e.Level = slices.Grow(e.Column, n), slices.Grow(e.Curvature, n), slices.Grow(e.Level, n)
}

// Extend adds n edges, and returns them to be filled in.
func (e *Edges) Extend(n int) Edges {
	e.Reserve(n)
	*e = e.Slice(0, e.Len()+n)
	return e.Slice(e.Len()-n, e.Len())
}

// Set sets edge k.
func (e *Edges) Set(k int, column int32, curvature, level float64) {
	e.Column[k], e.Curvature[k], e.Level[k] = column, curvature, level
}

// Pull sets each edge's move to x[column].Along(u), and returns Σw·move and
// Σw·move·(u − mean).
func (e *Edges) Pull(moves []float64, x []Pair, mean float64) (force, moment float64) {
	moves = moves[:e.Len()]
	var sums [2]float64
	k := vectorPart(len(moves))
	if k > 0 {
		pullVector(&sums, moves[:k], &x[0].Potential, e.Column, e.Curvature[:k], e.Level[:k], mean)
	}
	return e.pullGo(k, sums[0], sums[1], moves, x, mean)
}

func (e *Edges) pullGo(first int, force, moment float64, moves []float64, x []Pair, mean float64) (float64, float64) {
	column, curvature, level := e.Column[:len(moves)], e.Curvature[:len(moves)], e.Level[:len(moves)]
	for k := first; k < len(moves); k++ {
		moves[k] = x[column[k]].Along(level[k])
		force += curvature[k] * moves[k]
		moment += curvature[k] * moves[k] * (level[k] - mean)
	}
	return force, moment
}

// Push adds w·(move + row.Along(u − mean)) to each edge's column, along its level.
func (e *Edges) Push(dst []Pair, moves []float64, row Pair, mean float64) {
	moves = moves[:e.Len()]
	k := vectorPart(len(moves))
	if k > 0 {
		pushVector(&dst[0].Potential, moves[:k], e.Column, e.Curvature[:k], e.Level[:k], row.Potential, row.Smoothing, mean)
	}
	e.pushGo(k, dst, moves, row, mean)
}

func (e *Edges) pushGo(first int, dst []Pair, moves []float64, row Pair, mean float64) {
	column, curvature, level := e.Column[:len(moves)], e.Curvature[:len(moves)], e.Level[:len(moves)]
	for k := first; k < len(moves); k++ {
		dst[column[k]].Add(curvature[k]*(moves[k]+row.Along(level[k]-mean)), level[k])
	}
}

// Total adds each edge's w, wu and wu² to its column's Curvature, First and Penalty. It
// spoils the Mass.
func (e *Edges) Total(columns []Totals) {
	var zeros [1024]float64
	for first := 0; first < e.Len(); first += len(zeros) {
		part := e.Slice(first, min(first+len(zeros), e.Len()))
		// Entries without mass, moved by −1 in their smoothing, leave just those sums.
		entries := Entries{Len: part.Len(), Column: part.Column, Level: part.Level, Curvature: part.Curvature, Mass: zeros[:], Penalty: zeros[:]}
		entries.Scatter(columns, 0, -1)
	}
}
