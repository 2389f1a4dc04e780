package transform

import (
	"sync"
	"time"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/drift"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/record"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// fitted is a solved problem. It does not change once it is in a Model.
type fitted struct {
	problem transport.Problem
	plan    *otari.Plan
	found   record.Findings
	elapsed time.Duration
	history []otari.Progress
	// wholeTarget is the filled target that a sample was drawn from. It is not saved.
	wholeTarget points.Set

	classes *belief.Predictor
	values  *regress.Predictor
	// alignedLot is that of the target's points which join the mapped ones in the units of all its domains.
	alignedLot rowmap.Lot

	// These are by Space.
	forward, inverse [2]rowmap.Map
	diagnostics      [2]parallel.Memo[Diagnostics]
	// These are by Side.
	ranges [2]func() drift.Range
	copies [2]func() points.Copies
}

// newFitted is where both a fit and Load end.
func newFitted(p transport.Problem, plan *otari.Plan, found record.Findings) *fitted {
	f := &fitted{problem: p, plan: plan, found: found, classes: belief.NewPredictor(p, plan, found.Beliefs)}
	for _, s := range []Side{SourceSide, TargetSide} {
		f.ranges[s] = sync.OnceValue(func() drift.Range { return drift.NewRange(f.side(s).Raw, p.Pair.Coding) })
		f.copies[s] = sync.OnceValue(func() points.Copies {
			return points.NewCopies(f.given(s), f.given(1-s), f.sampled(1-s))
		})
	}
	_, moved := f.classes.Mixture.Overall(f.target())
	f.alignedLot = rowmap.NewLot(p.Pair.Target, p.TargetDomains, func(raw points.Set, j int) float64 {
		return max(moved, f.classes.Moving(raw, j))
	})
	for _, s := range []Space{DataSpace, ModelSpace} {
		f.forward[s], f.inverse[s] = f.newMaps(s)
	}
	f.values = regress.NewPredictor(p, found.Outcome, found.Sign, f.forward[DataSpace].Fitted)
	return f
}

// newMaps returns those of a space.
func (f *fitted) newMaps(s Space) (forward, inverse rowmap.Map) {
	p, classes, model := f.problem, f.classes, s == ModelSpace
	forward, inverse = rowmap.Barycentric(p, f.plan, model)
	var referee rowmap.Referee
	switch f.mapIn(s) {
	case Linear:
		return rowmap.Linear(p.Pair, f.found.Linear, model, forward, inverse)
	case Quantile:
		forward, referee = rowmap.Quantile(p, f.plan, classes.Probabilities, model, forward), classes.Referee
		if classes.Probabilities != nil && !model {
			inverse = rowmap.Correction(p, classes.Probabilities, inverse, classes.Mixed())
		}
	}
	if len(classes.Unplanned()) > 0 {
		inverse = rowmap.WithAbsent(p, model, inverse, classes.Outline, classes.OfUnplanned)
	}
	if !f.partial(s) {
		return forward, inverse
	}
	_, moved := f.trust(s)
	sourceLot := rowmap.NewLot(p.Pair.Source, p.SourceDomains, func(points.Set, int) float64 { return moved })
	targetLot := rowmap.NewLot(p.Pair.Target, p.TargetDomains, classes.Moving)
	forward = rowmap.Partial(forward, sourceLot, p.Pair.Target, nil)
	return forward, rowmap.Partial(inverse, targetLot, p.Pair.Source, referee)
}

// mapIn returns the map in force in a space.
func (f *fitted) mapIn(s Space) Map { return Map(f.found.Maps[s]) }

// partial reports whether points move only as far as the trust goes. A linear map is one for all points.
func (f *fitted) partial(s Space) bool {
	return f.classes.Mixed() && s == DataSpace && f.mapIn(s) != Linear
}

// trust returns the mean trust, and the part of the source's points that move.
func (f *fitted) trust(s Space) (mean, moved float64) {
	mean, moved = f.classes.Mixture.Overall(f.target())
	if !f.partial(s) {
		moved = 1
	}
	return mean, max(moved, f.classes.Stack.Moving)
}

// refined reports whether the plan has a class term.
func (f *fitted) refined() bool { return f.problem.Discounts != nil }

// sampled reports whether a side's fitted points are a sample of those that were given.
func (f *fitted) sampled(s Side) bool { return f.found.Censuses[s].Rows != nil }

// source and target return the fitted points, filled and aligned.
func (f *fitted) source() points.Set { return f.problem.Pair.Source.Raw }
func (f *fitted) target() points.Set { return f.problem.Pair.Target.Raw }

func (f *fitted) side(s Side) *geometry.Side {
	return [...]*geometry.Side{f.problem.Pair.Source, f.problem.Pair.Target}[s]
}

func (f *fitted) alignment(s Side) domains.Alignment {
	return [...]domains.Alignment{f.problem.SourceDomains, f.problem.TargetDomains}[s]
}

// unaligned returns a side's fitted points, filled, in the units of their own domains.
func (f *fitted) unaligned(s Side) points.Set { return f.alignment(s).Undo(f.side(s).Raw) }

// units returns those of the mapped source.
func (f *fitted) units(s Space) geometry.Units { return f.problem.Pair.Target.Units(s == ModelSpace) }

// admit fills new points of a side in place, and returns them aligned.
func (f *fitted) admit(p points.Set, s Side) (points.Set, error) {
	f.found.Gaps[s].Fill(&p)
	return f.alignment(s).Apply(p)
}
