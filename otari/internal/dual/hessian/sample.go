package hessian

import (
	"math"
	"math/rand/v2"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Sampler chooses the entries that enter the Hessian.
//
// An entry's share is the largest of its parts of the row's mass, the column's
// mass and the row's curvature. One with a small share is kept by lot, with a
// chance in proportion to the share's square root, and weighted up. The Hessian
// is then sparse and right on average, also for the weak links between
// clusters, which a threshold would cut.
type Sampler struct {
	// Wide lists the wide columns. Their entries' shares are boosted, since one of little mass
	// can be much of their curvature.
	Wide   []int
	boosts []float32 // 1 for all other columns

	problem *problem.Problem
	certain float64 // share that is always kept, room permitting
	room    int     // edges in a row
	maxRoom int

	draws      []float64 // squares of uniform numbers
	roughDraws []float32
	round      uint64
}

const drawOffsetBits = 12

// NewSampler returns the sampler for a problem.
func NewSampler(p *problem.Problem) *Sampler {
	rows, columns := p.Costs.Rows, p.Costs.Columns
	most := max(tuning.EdgeBudget, tuning.UsualEdges*min(rows, columns), tuning.LeastEdges*max(rows, columns))
	s := &Sampler{problem: p, certain: tuning.CertainShare / p.RowNeighbors, maxRoom: (most + rows - 1) / rows}
	s.room = min(max(tuning.UsualEdges*columns/rows, tuning.UsualEdges), s.maxRoom)
	// The system is in the columns, which get more edges the more rows there are.
	s.certain *= min(max(float64(rows)/float64(columns), 1), tuning.TallThinning)
	if rows*columns <= tuning.WholeEntries {
		s.certain, s.room = tuning.LeastCertain, s.maxRoom
	}
	s.draws = make([]float64, columns+1<<drawOffsetBits)
	s.roughDraws = make([]float32, len(s.draws))
	random := rand.New(rand.NewPCG(1, 1))
	for k := range s.draws {
		draw := 1 - random.Float64()
		s.draws[k], s.roughDraws[k] = draw*draw, float32(draw*draw)
	}
	return s
}

// Begin starts a new sample in the system, with lots of its own.
func (s *Sampler) Begin(system *System) {
	s.round++
	system.Clear()
	for b := range system.Bands {
		band := &system.Bands[b]
		band.Edges.Reserve((band.End - band.First) * min(s.room, s.problem.Costs.Columns))
	}
}

// Refine keeps more entries from now on.
func (s *Sampler) Refine() {
	s.certain = max(s.certain/tuning.Refinement, tuning.LeastCertain)
	s.room = min(s.room+s.room/2, s.maxRoom)
}

// SetWidths finds the wide columns from each one's width, and the typical one. A sample that goes by the
// rows' sharpness needs no boosts.
func (s *Sampler) SetWidths(widths []float64, typical float64, boost bool) {
	const most = 1e6 // which float32 can square
	s.Wide = rows.Where(widths, func(width float64) bool { return width > tuning.WideRatio*typical })
	s.boosts = rows.Resize(s.boosts, len(widths))
	for j := range s.boosts {
		s.boosts[j] = 1
	}
	for _, j := range s.Wide {
		if boost {
			s.boosts[j] = float32(min(tuning.WideBoost*widths[j]/typical, most))
		}
	}
}

// Boost is the factor on the share of the entry at a position in a row.
type Boost struct {
	position int
	factor   float32
}

// Boosts appends those for rows against some columns, of which nil means all.
func (s *Sampler) Boosts(dst []Boost, columns []int32) []Boost {
	if columns == nil || s.Wide == nil {
		for _, j := range s.Wide {
			dst = append(dst, Boost{j, s.boosts[j]})
		}
		return dst
	}
	for k, j := range columns {
		if s.boosts[j] != 1 {
			dst = append(dst, Boost{k, s.boosts[j]})
		}
	}
	return dst
}

// Unboost takes the boosts out of the curvatures of edges that were made from boosted masses.
func (s *Sampler) Unboost(edges kernel.Edges) {
	for k, j := range edges.Column {
		edges.Curvature[k] /= float64(s.boosts[j])
	}
}

// offset returns where a row's draws begin in this round.
func (s *Sampler) offset(i int) uint64 {
	return (uint64(i)*0x9e3779b97f4a7c15 + s.round*0xbf58476d1ce4e5b9) >> (64 - drawOffsetBits)
}

// thinning returns the factor on the certain share that should fit count edges into the room.
func thinning(count, room int) float64 {
	surplus := tuning.Thinning * float64(count) / float64(room)
	return max(surplus*surplus, 4) // at least halves them
}

// sharpened returns the certain share and the room of a row. Its sharpness, from 1 upward, is how many times
// the curvature of its entries exceeds that of others of their mass.
func (s *Sampler) sharpened(sharpness float64) (certain float64, room int) {
	return s.certain / sharpness, min(int(float64(s.room)*min(sharpness, tuning.SharpRoom)), s.maxRoom)
}

// heaviness returns the most by which an entry of row i can be a larger part of its column than of its row.
func (s *Sampler) heaviness(i int) float64 {
	return max(1, s.problem.RowWeights[i]/s.problem.LeastColumnWeight)
}

// Choose returns the chosen positions of row i, whose masses in float32 have the given sum, and the factor that turns
// a mass into its part of the certain share. It boosts the masses, and uses the room in dst.
func (s *Sampler) Choose(dst []int32, i int, masses []float32, sum, sharpness float64, boosts []Boost) (chosen []int32, perMass float64) {
	for _, b := range boosts {
		masses[b.position] *= b.factor
	}
	certain, room := s.sharpened(sharpness)
	perMass = s.heaviness(i) / (certain * sum)
	for {
		chosen = kernel.Above(dst, masses, s.roughDraws[s.offset(i):], float32(perMass))
		if len(chosen) <= room {
			return chosen, perMass
		}
		perMass /= thinning(len(chosen), room)
	}
}

// Append adds the chosen entries of row i, whose sums are m, to the band. It boosts their masses.
func (s *Sampler) Append(b *Band, scratch []int32, i int, e *kernel.Entries, m kernel.Moments, sharpness float64) {
	if m.Curvature == 0 {
		return
	}
	if s.Wide != nil {
		for k, j := range e.Column[:e.Len] {
			e.Mass[k] *= float64(s.boosts[j])
		}
	}
	draws, weight, weights := s.draws[s.offset(i):], s.problem.RowWeights[i], s.problem.ColumnWeights
	start, most := b.Edges.Len(), s.heaviness(i)
	for certain, room := s.sharpened(sharpness); ; {
		perMass, perCurvature := 1/(certain*m.Mass), 1/(certain*m.Curvature)
		candidates := e.Heavy(scratch, draws, perMass*most, perCurvature*most)
		count := len(candidates)
		if count <= room || most > 2 { // Then far fewer may be kept.
			edges := b.Edges.Extend(count)
			count = 0
			for _, k := range candidates {
				j, w := e.Column[k], e.Curvature[k]
				chance := max(e.Mass[k]*perMass, w*perCurvature)
				if other := weights[j]; other < weight {
					chance *= weight / other
				}
				if chance >= draws[k] {
					edges.Set(count, j, w/math.Sqrt(min(chance, 1)), e.Level[k])
					count++
				}
			}
			if count <= room {
				b.Edges = b.Edges.Slice(0, start+count)
				return
			}
			b.Edges = b.Edges.Slice(0, start)
		}
		certain *= thinning(count, room)
	}
}
