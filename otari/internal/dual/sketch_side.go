package dual

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// sketchSide chooses the points that stand for one side.
type sketchSide struct {
	*groups
	costs   *costs.Table // with this side as its columns
	all     []float64    // weights
	certain []bool       // points that must stand for themselves

	points  []int // in ascending order
	weights []float64
	alone   []bool // It stands only for itself.
}

func newSketchSide(table *costs.Table, own *groups, weights []float64) *sketchSide {
	return &sketchSide{groups: own, costs: table, all: weights, certain: make([]bool, table.Columns)}
}

// size is about the number of points. A sketch that has a sieve can have a sketch in its turn.
func (s *sketchSide) size() int {
	size := max(len(s.all)/8, 500)
	if s.costs.Tiled() == nil {
		return min(size, 2000)
	}
	return size
}

// keepPartners makes certain the points that are cheapest, beside their offsets, for a point
// of the other side.
func (s *sketchSide) keepPartners(cost, offsets []float64, count int) {
	for _, j := range rows.Least(nil, floats.SubTo(make([]float64, len(cost)), cost, offsets), count) {
		s.certain[j] = true
	}
}

// serveRemote keeps the partners of the other side's centers, which are its most remote points.
func (s *sketchSide) serveRemote(other *sketchSide) {
	const partners = 8
	reader := s.costs.NewReader()
	for _, members := range other.members {
		s.keepPartners(reader.Read(int(members[0]), int(members[0])+1), s.offsets, partners)
	}
}

// choose sets the points. Besides the certain ones, half go to the groups by their size, and
// half to each alike.
func (s *sketchSide) choose() {
	var sizes []int
	for _, members := range s.members {
		sizes = append(sizes, len(members))
	}
	slices.Sort(sizes)
	each, room := 0, s.size()/2
	for k, count := range sizes {
		each = room / (len(sizes) - k)
		room -= min(count, each)
	}
	weights, alone := make([]float64, len(s.all)), slices.Clone(s.certain)
	for _, members := range s.members {
		rest := slices.DeleteFunc(slices.Clone(members), func(j int32) bool { return s.certain[j] })
		parts := min(len(rest), max(each, 1)+len(rest)*s.size()/2/len(s.all))
		for part := range parts {
			first, end := parallel.Span(len(rest), parts, part)
			middle := rest[(first+end)/2]
			for _, j := range rest[first:end] {
				weights[middle] += s.all[j]
			}
			alone[middle] = end-first == 1
		}
	}
	for j, certain := range s.certain {
		if certain {
			weights[j] = s.all[j]
		}
	}
	s.points = rows.Positive(weights)
	s.weights, s.alone = rows.Pick(weights, s.points), rows.Pick(alone, s.points)
}

// perplexities returns those of the points, which have fewer neighbors where they stand for many.
func (s *sketchSide) perplexities(all []float64, other *sketchSide) (own []float64) {
	most := max(WeightPerplexity(Entropic{}, other.weights)/8, 1)
	for k, perplexity := range rows.Pick(all, s.points) {
		if !s.alone[k] {
			perplexity /= 4
		}
		own = append(own, min(max(perplexity, 4), most))
	}
	return own
}
