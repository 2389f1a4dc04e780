package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// These were chosen on the digits and Office data; see docs/adaptation.md.
const (
	refineRounds   = 6
	graphNeighbors = 6
	graphShare     = 0.97 // of a point's field that comes from its neighbors
	classWeight    = 6    // of the class term, in deviations of the cost
	meansShare     = 0.5  // of the field that comes from class means, where they are used
	meansHandicap  = 7    // points by which they may trail neighbors on the source and still be used
	votesShare     = 0.7  // of the seeds that comes from direct votes, where they are used
)

// refiner solves a problem in which the source's classes take part. It keeps a
// field, which holds the likely class shares at each target point, and discounts the
// cost from each class where its share is high.
type refiner struct {
	target *domain
	known  []int // the target's classes, or nil
	// deviation is the standard deviation of the doubly centered costs, and span their range.
	deviation, span float64

	rounds int
	graph  graph
	means  bool       // of the classes help to set the field
	votes  *mat.Dense // see directVotes
}

func (f *fit) newRefiner(ctx context.Context) (*refiner, error) {
	r := &refiner{target: f.target, rounds: 1}
	if y := f.target.raw; f.config.SemiSupervised {
		if r.known = y.labels; len(y.labeled()) == 0 {
			return nil, y.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
		}
		if j := slices.IndexFunc(r.known, func(c int) bool { return c >= f.term.count() || c >= 0 && f.term.mass[c] == 0 }); j >= 0 {
			return nil, y.fault(j, -1, fmt.Errorf("%w: the source has no row of this class", ErrLabels))
		}
	}
	if !f.config.Refine {
		return r, nil
	}
	r.deviation, r.span = f.costSpread()
	if r.rounds = refineRounds; f.config.unsmoothed {
		r.deviation /= 3
		return r, nil
	}
	angular, byNeighbors, err := f.chooseAngular(ctx)
	if err != nil {
		return nil, err
	}
	k := min(graphNeighbors, max(len(f.target.rows)/(2*len(positive(f.term.mass))), 1))
	if r.graph, err = newGraph(ctx, f.target.scaled.points, f.target.rows, k, angular); err != nil {
		return nil, err
	}
	byMeans := f.source.meanSeparation(f.term.count())
	r.means = byMeans >= byNeighbors-meansHandicap
	f.note("class means %s: the source's leave-one-out accuracy is %.1f%% by them and %.1f%% by neighbors",
		map[bool]string{false: "not used", true: "used"}[r.means], byMeans, byNeighbors)
	r.votes, err = f.directVotes(ctx)
	return r, err
}

// run solves for f, once or in rounds.
func (r *refiner) run(ctx context.Context, f *fit) error {
	var field *mat.Dense
	if r.votes != nil {
		field = r.field(mat.DenseCopyOf(r.votes))
	}
	for round := 1; ; round++ {
		settings, last := f.config.Solver, round == r.rounds
		if !last && settings.Tolerance >= 0 {
			settings.Tolerance = max(settings.Tolerance, 0.03) // These plans only guide the next.
		}
		f.term.discounts = r.discounts(field, f.term.count())
		if err := f.solve(ctx, settings); err != nil || last && f.term.discounts == nil {
			return err
		}
		shares, err := classShares(ctx, f.plan, f.term.classes, f.term.count())
		if err != nil {
			return err
		}
		if last {
			for c, discounts := range f.term.discounts {
				for _, j := range f.target.rows {
					f.discounted += f.target.shares[j] * shares.At(j, c) * discounts[j]
				}
			}
			return nil
		}
		field = r.field(shares)
	}
}

// field turns the shares in which the classes arrive, which it changes, into a field.
func (r *refiner) field(seeds *mat.Dense) *mat.Dense {
	blend := func(dst, other *mat.Dense, share float64) {
		dst.Scale(1-share, dst)
		floats.AddScaled(dst.RawMatrix().Data, share, other.RawMatrix().Data)
	}
	if r.graph == nil {
		return seeds
	}
	if r.votes != nil {
		blend(seeds, r.votes, votesShare)
	}
	field := r.graph.smooth(seeds, r.known, graphShare)
	if r.means {
		blend(field, r.target.byMeans(seeds), meansShare)
	}
	return field
}

// discounts returns the class term for a field, which may be nil.
func (r *refiner) discounts(field *mat.Dense, classes int) [][]float64 {
	if field == nil && r.known == nil {
		return nil
	}
	discounts := make([][]float64, classes)
	for c := range discounts {
		discounts[c] = make([]float64, r.target.raw.count)
		for j := range discounts[c] {
			if r.known != nil && r.known[j] >= 0 {
				if r.known[j] != c {
					discounts[c][j] = -20 * (r.span + classWeight*r.deviation) // More than any rearrangement saves.
				}
			} else if field != nil {
				discounts[c][j] = classWeight * r.deviation * math.Sqrt(field.At(j, c)+0.001)
			}
		}
	}
	return discounts
}
