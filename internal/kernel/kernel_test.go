package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// In a build without assembly these tests compare the Go code with itself, and
// the tests against formulas carry the weight.

const guard = 8

// arena hands out slices at a chosen alignment, each between guards of NaN.
type arena struct {
	random  *rand.Rand
	offset  int
	buffers [][]float64
}

// floats returns n values, uniform in [low, high).
func (a *arena) floats(n int, low, high float64) []float64 {
	buffer := slices.Repeat([]float64{math.NaN()}, a.offset+n+2*guard)
	a.buffers = append(a.buffers, buffer)
	values := buffer[guard+a.offset:][:n:n]
	for k := range values {
		values[k] = low + (high-low)*a.random.Float64()
	}
	return values
}

func (a *arena) columns(n int) []int32 {
	return slices.Repeat([]int32{-1}, a.offset+n+guard)[a.offset:][:n]
}

func (a *arena) entries(n int) *Entries {
	e := &Entries{
		Len: n, Column: a.columns(n), Reduced: a.floats(n, -1, 3), Smoothing: a.floats(n, 0.01, 1),
		Level: a.floats(n, -9, 0), Mass: a.floats(n, 0, 1), Penalty: a.floats(n, -1, 1), Curvature: a.floats(n, 0, 1),
	}
	for k := range e.Column {
		e.Column[k] = int32(2*k + a.random.IntN(2))
	}
	return e
}

// everyShape runs test at every length and alignment, with two arenas that give
// the same values, and then checks the guards.
func everyShape(t *testing.T, test func(n int, fast, twin *arena) bool) {
	t.Helper()
	for n := range 70 {
		for offset := range 8 {
			fast := &arena{random: rand.New(rand.NewPCG(uint64(n), 0)), offset: offset}
			twin := &arena{random: rand.New(rand.NewPCG(uint64(n), 0))}
			if !test(n, fast, twin) {
				t.Fatalf("length %d, offset %d: the kernel and its twin differ", n, offset)
			}
			for _, buffer := range fast.buffers {
				guards := slices.Concat(buffer[:guard+offset], buffer[len(buffer)-guard:])
				if slices.ContainsFunc(guards, func(x float64) bool { return !math.IsNaN(x) }) {
					t.Fatalf("length %d, offset %d: a guard was overwritten", n, offset)
				}
			}
		}
	}
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-12*max(1, math.Abs(b)) }

func allNear(a, b []float64) bool { return slices.EqualFunc(a, b, near) }

func intact(columns []int32) bool {
	return !slices.ContainsFunc(columns[len(columns):cap(columns)][:guard], func(j int32) bool { return j != -1 })
}

func TestReduce(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.floats(n, 0, 1), b.floats(n, 0, 1)
		least := Reduce(got, a.floats(n, 0, 1e9), a.floats(n, 0, 1e9), a.floats(n, -1, 1), a.floats(n, 0, 1), 3, -20)
		wantLeast := reduceGo(want, b.floats(n, 0, 1e9), b.floats(n, 0, 1e9), b.floats(n, -1, 1), b.floats(n, 0, 1), 3, -20)
		return slices.Equal(got, want) && near(least, wantLeast)
	})
}

func TestLower(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.floats(n, 0, 1), b.floats(n, 0, 1)
		Lower(got, a.floats(n, 3, 4), 3)
		lowerGo(want, b.floats(n, 3, 4), 3)
		return slices.Equal(got, want)
	})
}

func TestSelect(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.entries(n), b.entries(n)
		got.Select(a.floats(n, 0, 2), a.floats(n, 0, 1), -2, 0)
		want.Len = 0
		want.selectGo(0, b.floats(n, 0, 2), b.floats(n, 0, 1), -2, 0)
		k := want.Len
		return got.Len == k && intact(got.Column) && slices.Equal(got.Column[:k], want.Column[:k]) &&
			slices.Equal(got.Reduced[:k], want.Reduced[:k]) && slices.Equal(got.Smoothing[:k], want.Smoothing[:k])
	})
}

func TestHeavy(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		dst := a.columns(n)
		got := a.entries(n).Heavy(dst, a.floats(n, 0, 1), 0.8, 0.5)
		return intact(dst) && slices.Equal(got, b.entries(n).heavyGo(0, nil, b.floats(n, 0, 1), 0.8, 0.5))
	})
}

func TestScatter(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got := slices.Repeat([]Totals{{1, 2, 3, 4}}, 2*n+1)
		want := slices.Clone(got)
		a.entries(n).Scatter(got, 0.3, 0.02)
		b.entries(n).scatterGo(0, want, 0.3, 0.02)
		return slices.EqualFunc(got, want, func(x, y Totals) bool {
			return near(x.Mass, y.Mass) && near(x.Penalty, y.Penalty) && near(x.Curvature, y.Curvature) && near(x.First, y.First)
		})
	})
}

func TestPullAndPush(t *testing.T) {
	setUp := func(n int, a *arena) (e *Edges, moves []float64, x []Pair) {
		entries := a.entries(n)
		for range 2*n + 1 {
			x = append(x, Pair{a.random.Float64(), a.random.Float64()})
		}
		return &Edges{entries.Column, entries.Curvature, entries.Level}, entries.Mass, x
	}
	everyShape(t, func(n int, a, b *arena) bool {
		e, moves, got := setUp(n, a)
		twin, wantMoves, want := setUp(n, b)
		force, moment := e.Pull(moves, got, -3)
		wantForce, wantMoment := twin.pullGo(0, 0, 0, wantMoves, want, -3)
		e.Push(got, moves, Pair{0.3, 0.02}, -3)
		twin.pushGo(0, want, wantMoves, Pair{0.3, 0.02}, -3)
		return near(force, wantForce) && near(moment, wantMoment) && allNear(moves, wantMoves) &&
			slices.EqualFunc(got, want, func(x, y Pair) bool { return near(x.Potential, y.Potential) && near(x.Smoothing, y.Smoothing) })
	})
}

func TestTotal(t *testing.T) {
	e := &Edges{slices.Repeat([]int32{1, 0, 1}, 701), slices.Repeat([]float64{2, 5, 4}, 701), slices.Repeat([]float64{3, 7, -1}, 701)}
	totals := make([]Totals, 2)
	if e.Total(totals); totals[1].Curvature != 701*6 || totals[1].First != 701*2 || totals[1].Penalty != 701*22 {
		t.Errorf("got %+v", totals[1])
	}
}

func sameEntries(a, b *Entries, x, y Moments) bool {
	sums := func(m Moments) []float64 {
		return []float64{m.Mass, m.Penalty, m.Curvature, m.First, m.Second, m.Conjugate}
	}
	return allNear(sums(x), sums(y)) && allNear(a.Level, b.Level) && allNear(a.Mass, b.Mass) &&
		allNear(a.Penalty, b.Penalty) && allNear(a.Curvature, b.Curvature)
}

func TestEntropic(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.entries(n), b.entries(n)
		return sameEntries(got, want, got.Entropic(-1, 0.1), want.entropicGo(0, Moments{}, -1, 0.1))
	})
}

func TestQuadratic(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.entries(n), b.entries(n)
		return sameEntries(got, want, got.Quadratic(1, 0.1), want.quadraticGo(0, Moments{}, 1, 0.1))
	})
}

func TestExpOverItsRange(t *testing.T) {
	const n = 1 << 16
	e := NewEntries(n)
	for k := range n {
		e.Reduced[k], e.Smoothing[k] = 700*float64(k)/n-100, 1
	}
	e.Len, e.Reduced[0], e.Reduced[n-1] = n, -1e300, math.Inf(1)
	e.Entropic(0, 0)
	for k, got := range e.Mass {
		want := math.Exp(min(-e.Reduced[k], maxExpLevel))
		if -e.Reduced[k] <= minExpLevel {
			want = 0
		}
		if !(math.Abs(got-want) <= 1e-14*want) {
			t.Fatalf("exp(%g) = %g, want %g", -e.Reduced[k], got, want)
		}
	}
}

var terms = map[Op]func(x, y float64) float64{
	Dot:              func(x, y float64) float64 { return x * y },
	SquaredDistance:  func(x, y float64) float64 { return (x - y) * (x - y) },
	AbsoluteDistance: func(x, y float64) float64 { return math.Abs(x - y) },
}

func TestTile(t *testing.T) {
	for op := range terms {
		everyShape(t, func(n int, a, b *arena) bool {
			dim, stride := n+1, tileWidth()+n%3
			got, want := a.floats(tileRows*stride, 0, 1), b.floats(tileRows*stride, 0, 1)
			x, panel := a.floats(tileRows*dim, -1, 1), a.floats(tileWidth()*dim, -1, 1)
			tile(op, got, stride, x, dim, panel)
			for first := 0; first < tileWidth(); first += narrowTile {
				var part []float64
				for coordinates := range slices.Chunk(panel, tileWidth()) {
					part = append(part, coordinates[first:first+narrowTile]...)
				}
				tileGo(op, want[first:], stride, x, dim, part)
			}
			return allNear(got, want)
		})
	}
}

func TestPairwise(t *testing.T) {
	for op, term := range terms {
		everyShape(t, func(n int, a, _ *arena) bool {
			rows, count, dim := n%11+1, n+1, n%7+1
			x, y, got := a.floats(rows*dim, -1, 1), a.floats(count*dim, -1, 1), a.floats(rows*count, 0, 1)
			panels := PackRows(y, dim)
			panels.Pairwise(op, got, x)
			want, alone := make([]float64, rows*count), make([]float64, count)
			for k := range want {
				for c := range dim {
					want[k] += term(x[k/count*dim+c], y[k%count*dim+c])
				}
			}
			panels.Pairwise(op, alone, x[:dim]) // A row has the same bits in any batch.
			return allNear(got, want) && slices.Equal(alone, got[:count])
		})
	}
}

func TestTiles(t *testing.T) {
	const rows, count, dim = 7, 5*PanelUnit - 3, 17
	for _, step := range []float64{1, 0.3} { // Whole numbers have a kernel of their own.
		values := make([]float64, count*dim)
		for k := range values {
			values[k] = step * float64(k*k%101)
		}
		panels, all, got := PackRows(values, dim), make([]float64, rows*count), make([]float64, rows*(count-2*PanelUnit))
		panels.Pairwise(SquaredDistance, all, values[:rows*dim])
		panels.Tiles(SquaredDistance, got, values[:rows*dim], []int32{1, 3, 4}, PanelUnit)
		var want []float64
		for row := range slices.Chunk(all, count) {
			want = slices.Concat(want, row[PanelUnit:2*PanelUnit], row[3*PanelUnit:])
		}
		if !slices.Equal(got, want) {
			t.Errorf("steps of %g: the tiles differ from the rows", step)
		}
	}
}

func TestInner(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		x, y, want := a.floats(n, -1, 1), a.floats(n, -1, 1), 0.0
		for k := range x {
			want += x[k] * y[k]
		}
		return near(Inner(x, y), want)
	})
}

func TestIntegerDistancesHaveTheSameBits(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		rows, count, dim := n%14+1, n+1, 16+n%5
		limit := math.Floor(WholeRadius / math.Sqrt(float64(dim)))
		x, y, got := a.floats(rows*dim, -limit, limit), a.floats(count*dim, -limit, limit), a.floats(rows*count, 0, 1)
		for _, values := range [][]float64{x, y} {
			for k := range values {
				values[k] = math.Round(values[k])
			}
		}
		for k := range dim { // The largest distance allowed, and in turn one that is not.
			x[k], y[k] = limit+float64(n%3/2), -limit
		}
		if n%4 == 0 {
			x[len(x)-1] = 0.5
		}
		panels, want := PackRows(y, dim), make([]float64, rows*count)
		panels.Pairwise(SquaredDistance, got, x)
		(&Panels{count: count, dim: dim, floats: panels.floats}).Pairwise(SquaredDistance, want, x)
		return slices.Equal(got, want) && (panels.integers != nil) == (bits.UintSize == 64)
	})
}

func TestByteDistancesHaveTheSameBits(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		rows, count, dim := n%14+1, n+1, 16+n%5
		x, y, got := a.floats(rows*dim, 0, 255), a.floats(count*dim, 0, 255), a.floats(rows*count, 0, 1)
		for _, values := range [][]float64{x, y} {
			for k := range values {
				values[k] = math.Round(values[k])
			}
		}
		x[0], y[0] = []float64{0, 255, 256, -1}[n%4], 255 // The last two are not bytes.
		panels, want := PackRows(y, dim), make([]float64, rows*count)
		panels.Pairwise(SquaredDistance, got, x)
		(&Panels{count: count, dim: dim, floats: panels.floats}).Pairwise(SquaredDistance, want, x)
		return slices.Equal(got, want) && (panels.bytes != nil) == useBytes
	})
}

// singles is like floats, for float32. Its guards are checked as float64 NaNs.
func (a *arena) singles(n int, low, high float64) []float32 {
	room := a.floats((n+1)/2, 0, 0)
	values := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(room))), 2*len(room))[2*len(room)-n:]
	for k := range values {
		values[k] = float32(low + (high-low)*a.random.Float64())
	}
	return values
}

func singleNear(a, b float32) bool { return math.Abs(float64(a-b)) <= 8e-6*math.Abs(float64(b)) }

func TestNarrow(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		got, want := a.singles(n, 0, 1), b.singles(n, 0, 1)
		top := Narrow(got, a.floats(n, 0, 1e9), a.floats(n, 0, 1e9), a.floats(n, -1, 1), 3, -2)
		return top == narrowGo(want, b.floats(n, 0, 1e9), b.floats(n, 0, 1e9), b.floats(n, -1, 1), 3, -2) && slices.Equal(got, want)
	})
}

func TestPowers(t *testing.T) {
	everyShape(t, func(n int, a, _ *arena) bool {
		n *= 1 + 100*(n/69) // Once, more than a run.
		got, twin, levels := a.singles(n, 0, 1), make([]float32, n), a.singles(n, -40, 3)
		sum, first, second := Powers(got, levels, 3, 2)
		wantSum, wantFirst, wantSecond := powersGo(twin, levels, 3, 2)
		for j, level := range levels {
			if !singleNear(twin[j], float32(math.Exp2(max(float64(2*(level-3)), minSingleLevel)))) {
				return false
			}
		}
		narrowed := func(x, y, z float64) []float32 { return []float32{float32(x), float32(y), float32(z)} }
		return slices.EqualFunc(got, twin, singleNear) && slices.EqualFunc(narrowed(sum, first, second), narrowed(wantSum, wantFirst, wantSecond), singleNear)
	})
}

func TestSpread(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		mass, curvature, wantMass, wantCurvature := a.singles(n, 1, 2), a.singles(n, 1, 2), b.singles(n, 1, 2), b.singles(n, 1, 2)
		Spread(mass, curvature, a.singles(n, 0, 1), a.singles(n, -9, 0), -5, 2, 0.1, 3)
		spreadGo(wantMass, wantCurvature, b.singles(n, 0, 1), b.singles(n, -9, 0), -5, 2, 0.1, 3)
		return slices.EqualFunc(mass, wantMass, singleNear) && slices.EqualFunc(curvature, wantCurvature, singleNear)
	})
}

func TestSingles(t *testing.T) {
	alike := func(x, y float32) bool { return math.Abs(float64(x-y)) <= 2e-5*max(1, math.Abs(float64(y))) }
	for _, exponential := range []bool{true, false} {
		everyShape(t, func(n int, a, b *arena) bool {
			row := func(a *arena) (*Singles, []float32, *SingleTotals) {
				ones := func() []float32 { return a.singles(n, 1, 2) }
				return &Singles{a.singles(n, -90, 1), ones(), ones(), ones()}, ones(), &SingleTotals{ones(), ones(), ones(), ones(), ones()}
			}
			fast, smoothing, totals := row(a)
			twin, _, wantTotals := row(b)
			potential := map[bool]float32{true: 2, false: 40}[exponential]
			sums, wantSums := fast.Evaluate(exponential, smoothing, potential, 0.25), twin.evaluateGo(0, exponential, smoothing, potential, 0.25)
			for j, p := range twin.Mass {
				want := max(float64((twin.Saving[j]+potential)/(smoothing[j]+0.25)), map[bool]float64{true: minSingleLevel}[exponential])
				if exponential {
					want = math.Exp2(want)
				}
				if !alike(p, float32(want)) || !alike(fast.Mass[j], p) || !alike(fast.Level[j], twin.Level[j]) || !alike(fast.Curvature[j], twin.Curvature[j]) {
					return false
				}
			}
			fast.AddTo(totals, 0.1, 0.02, 1.5, 2)
			twin.addGo(0, wantTotals, 0.1, 0.02, 1.5, 2)
			return slices.EqualFunc(sums[:], wantSums[:], func(x, y float64) bool { return alike(float32(x), float32(y)) }) &&
				slices.EqualFunc(slices.Concat(totals[:]...), slices.Concat(wantTotals[:]...), alike)
		})
	}
}

func TestAbove(t *testing.T) {
	everyShape(t, func(n int, a, b *arena) bool {
		dst := a.columns(n)
		got := Above(dst, a.singles(n, 0, 1), a.singles(n, 0, 1), 0.8)
		return intact(dst) && slices.Equal(got, aboveGo(0, nil, b.singles(n, 0, 1), b.singles(n, 0, 1), 0.8))
	})
}
