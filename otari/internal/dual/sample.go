package dual

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// usualEdges is how many a point needs for a step to cut the error tenfold. With a third as
// many, a solve takes half as many passes again.
const usualEdges = 100

// mostEdges bounds the size of the Hessian. Each point of the larger side needs only a few.
func mostEdges(rows, columns int) int {
	return max(5<<20, usualEdges*min(rows, columns), 32*max(rows, columns))
}

// sampler chooses the entries that enter the Hessian.
//
// An entry's share is the largest of its parts of the row's mass, the column's
// mass and the row's curvature. One with a small share is kept by lot, with a
// chance in proportion to the share's square root, and weighted up. The Hessian
// is then sparse and right on average, also for the weak links between
// clusters, which a threshold would cut.
type sampler struct {
	certain float64 // share that is always kept, room permitting
	room    int     // edges in a row
	maxRoom int

	columnWeights []float64
	leastWeight   float64
	draws         []float64 // squares of uniform numbers
	roughDraws    []float32
	round         uint64

	boosts
}

// boosts multiply the shares of hosts' entries, since one of little mass can be much of their curvature.
type boosts struct {
	hosts   []int
	factors []float32 // 1 for all other columns
}

// setHosts takes each column's width, and the typical one.
func (b *boosts) setHosts(widths []float64, typical float64) {
	b.hosts = rows.Where(widths, func(width float64) bool { return width > 2*typical })
	b.factors = slices.Repeat([]float32{1}, len(widths))
	for _, j := range b.hosts {
		b.factors[j] = float32(min(4*widths[j]/typical, 1e6))
	}
}

// within returns the hosts' positions among some columns, of which nil means all.
func (b boosts) within(dst []int, columns []int32) []int {
	if columns == nil || b.hosts == nil {
		return append(dst, b.hosts...)
	}
	for k, j := range columns {
		if b.factors[j] != 1 {
			dst = append(dst, k)
		}
	}
	return dst
}

const drawOffsetBits = 12

func newSampler(p Problem) *sampler {
	neighbors, _ := p.neighbors()
	rows, columns := p.Costs.Rows, p.Costs.Columns
	s := &sampler{
		certain: 0.4 / neighbors, maxRoom: (mostEdges(rows, columns) + rows - 1) / rows,
		columnWeights: p.ColumnWeights, leastWeight: slices.Min(p.ColumnWeights),
		draws: make([]float64, columns+1<<drawOffsetBits),
	}
	s.room = min(max(usualEdges*columns/rows, usualEdges), s.maxRoom)
	if rows*columns <= 1<<14 {
		s.certain, s.room = leastCertain, s.maxRoom
	}
	random := rand.New(rand.NewPCG(1, 1))
	for k := range s.draws {
		draw := 1 - random.Float64()
		s.draws[k] = draw * draw
		s.roughDraws = append(s.roughDraws, float32(s.draws[k]))
	}
	return s
}

const leastCertain = 1e-12

// refine keeps more entries from now on.
func (s *sampler) refine() {
	s.certain = max(s.certain/10, leastCertain)
	s.room = min(s.room+s.room/2, s.maxRoom)
}

// offset returns where a row's draws begin in this round.
func (s *sampler) offset(row int) uint64 {
	return (uint64(row)*0x9e3779b97f4a7c15 + s.round*0xbf58476d1ce4e5b9) >> (64 - drawOffsetBits)
}

// thinning returns the factor on the certain share that should fit count edges into the room.
func (s *sampler) thinning(count int) float64 {
	surplus := 1.25 * float64(count) / float64(s.room)
	return max(surplus*surplus, 4)
}

// chooseRough returns the chosen columns of a rough row, and the factor that turns
// a power into its part of the certain share. It boosts the powers.
func (s *sampler) chooseRough(w *worker, powers []float32, sum float64, row int, weight float64) (columns []int32, perPower float64) {
	for _, k := range w.hosts {
		powers[k] *= s.factors[w.window.column(k)]
	}
	perPower = max(1, weight/s.leastWeight) / (s.certain * sum)
	for {
		if columns = kernel.Above(w.positions, powers, s.roughDraws[s.offset(row):], float32(perPower)); len(columns) <= s.room {
			return columns, perPower
		}
		perPower /= s.thinning(len(columns))
	}
}

// appendEdges adds the chosen entries of a row to the band. It boosts their masses.
func (s *sampler) appendEdges(b *band, scratch []int32, e *kernel.Entries, m kernel.Moments, row int, weight float64) {
	if m.Curvature == 0 {
		return
	}
	if s.hosts != nil {
		for k, j := range e.Column[:e.Len] {
			e.Mass[k] *= float64(s.factors[j])
		}
	}
	draws := s.draws[s.offset(row):]
	start, most := b.edges.Len(), max(1, weight/s.leastWeight)
	certain := s.certain
	for {
		perMass, perCurvature := 1/(certain*m.Mass), 1/(certain*m.Curvature)
		candidates := e.Heavy(scratch, draws, perMass*most, perCurvature*most)
		count := len(candidates)
		if count <= s.room || most > 2 {
			edges := b.edges.Extend(count)
			count = 0
			for _, k := range candidates {
				j, w := e.Column[k], e.Curvature[k]
				chance := max(e.Mass[k]*perMass, w*perCurvature)
				if other := s.columnWeights[j]; other < weight {
					chance *= weight / other
				}
				if chance >= draws[k] {
					edges.Set(count, j, w/math.Sqrt(min(chance, 1)), e.Level[k])
					count++
				}
			}
			if count <= s.room {
				b.edges = b.edges.Slice(0, start+count)
				return
			}
			b.edges = b.edges.Slice(0, start)
		}
		certain *= s.thinning(count)
	}
}
