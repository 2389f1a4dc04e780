package transform

import (
	"context"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/drift"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/predict"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/transport"
)

// fitted is a solved problem. It does not change once it is in a Model.
type fitted struct {
	problem transport.Problem
	plan    *otari.Plan
	found   findings
	elapsed time.Duration
	history []otari.Progress

	// These are by Space.
	forward, inverse [2]rowmap.Map
	diagnostics      [2]parallel.Memo[Diagnostics]

	drawn      func() (infer.Sample, error)
	ranges     [2]func() drift.Range   // by Side
	copies     [2]func() points.Copies // by Side
	lookup     func() points.Lookup    // of the aligned target
	absent     func() []int            // the classes that the target lacks
	outline    func() space.Match      // from the target to the source
	alignedLot rowmap.Lot              // of the target's points that join the mapped ones in the units of all its domains
	estimated  parallel.Memo[estimate]
	trained    parallel.Memo[baseline.Model]
	taught     parallel.Memo[stack.Learners]
	regressors [2]parallel.Memo[regress.Regressor] // of the source as it is, and mapped
	mender     parallel.Memo[regress.Mender]
	detector   parallel.Memo[*novelty.Detector]
	rarities   parallel.Memo[[]float64]
	recalled   parallel.Memo[*mat.Dense]
	arrived    parallel.Memo[*mat.Dense]
	classifier parallel.Memo[*predict.Classifier]
}

// findings are what a fit learned beside its problem and its plan.
type findings struct {
	scale                  Scale
	sourceGaps, targetGaps geometry.Gaps
	// beliefs are about the target's classes. Without probabilities, those come from the plan.
	beliefs
	discount float64      // what the class term takes off the plan's cost
	choices  []string     // what was chosen, and why
	maps     [2]Map       // in force, by Space
	linear   space.Linear // if that is the map
	// These are a regression's. In a file of an earlier release, undone is −1.
	lesson regress.Lesson
	undone float64
	within bool
	// detector, if not nil, is the one that would be built from the problem. It is not saved.
	detector *novelty.Detector
}

// newFitted is where both a fit and Load end.
func newFitted(p transport.Problem, plan *otari.Plan, found findings) *fitted {
	f := &fitted{problem: p, plan: plan, found: found}
	f.drawn = sync.OnceValues(func() (infer.Sample, error) {
		const size, least, cells = 1000, 400, 400_000 // A wide source tells as much in fewer rows.
		return infer.Draw(f.source(), f.target(), p.Pair.Coding, min(max(cells/f.source().Dim(), least), size), size)
	})
	for _, side := range []Side{TargetSide, SourceSide} {
		f.ranges[side] = sync.OnceValue(func() drift.Range { return drift.NewRange(f.side(side).Raw, p.Pair.Coding) })
		f.copies[side] = sync.OnceValue(func() points.Copies { return points.NewCopies(f.given(side), f.given(1-side)) })
	}
	f.lookup = sync.OnceValue(func() points.Lookup { return points.NewLookup(f.comparable(f.target()).Matrix) })
	f.absent = sync.OnceValue(func() []int {
		if found.probabilities == nil {
			return p.Classes.Absent
		}
		return labels.Unlikely(p.Classes.Absent, p.Classes.Mass, space.Mean(found.probabilities, f.target().Shares))
	})
	f.outline = sync.OnceValue(func() space.Match { return rowmap.Outline(p).Inverse() })
	_, moved := found.mixture.Overall(f.target())
	f.alignedLot = rowmap.NewLot(p.Pair.Target, p.TargetDomains, func(raw points.Set, j int) float64 { return max(moved, f.moving(raw, j)) })
	for _, s := range []Space{DataSpace, ModelSpace} {
		f.forward[s], f.inverse[s] = f.newMaps(s)
	}
	return f
}

// newMaps returns those of a space.
func (f *fitted) newMaps(s Space) (forward, inverse rowmap.Map) {
	p, found, model := f.problem, f.found, s == ModelSpace
	forward, inverse = rowmap.Barycentric(p, f.plan, model)
	switch found.maps[s] {
	case Linear:
		return rowmap.Linear(p.Pair, found.linear, model, forward, inverse)
	case Quantile:
		forward = rowmap.Quantile(p, f.plan, found.probabilities, model, forward)
		if found.probabilities != nil && !model {
			inverse = rowmap.Correction(p, found.probabilities, inverse)
		}
	}
	if len(f.unplanned()) > 0 {
		inverse = rowmap.WithAbsent(p, model, inverse, f.outline, f.ofUnplanned)
	}
	if !f.partial(s) {
		return forward, inverse
	}
	_, moved := f.trust(s)
	sourceLot := rowmap.NewLot(p.Pair.Source, p.SourceDomains, func(points.Set, int) float64 { return moved })
	targetLot := rowmap.NewLot(p.Pair.Target, p.TargetDomains, f.moving)
	var referee rowmap.Referee
	if found.maps[s] == Quantile {
		referee = f.refereeCorrection
	}
	return rowmap.Partial(forward, sourceLot, p.Pair.Target, nil), rowmap.Partial(inverse, targetLot, p.Pair.Source, referee)
}

// refined reports whether the plan has a class term.
func (f *fitted) refined() bool { return f.problem.Discounts != nil }

// source and target return the fitted points, filled and aligned.
func (f *fitted) source() points.Set { return f.problem.Pair.Source.Raw }
func (f *fitted) target() points.Set { return f.problem.Pair.Target.Raw }

func (f *fitted) side(s Side) *geometry.Side {
	if s == SourceSide {
		return f.problem.Pair.Source
	}
	return f.problem.Pair.Target
}

// common returns a scaler for both sides: the fit's own if it has one, or else that of a sample.
func (f *fitted) common() space.Scaler {
	if !f.problem.Pair.Settings.Common {
		if sample, err := f.drawn(); err == nil {
			return sample.Scaler()
		}
	}
	return f.problem.Pair.CommonScaler()
}

// arrivals returns the shares in which the plan brings the classes to some target points. A small target has them all at once.
func (f *fitted) arrivals(ctx context.Context, chosen []int) (*mat.Dense, error) {
	if f.target().Len() > diagnosed {
		return f.problem.ProbabilitiesAt(ctx, f.plan, chosen)
	}
	all, err := f.planned(ctx)
	if err != nil {
		return nil, err
	}
	return rows.Take(all, chosen), nil
}

// planned returns those shares for all of the target's points.
func (f *fitted) planned(ctx context.Context) (*mat.Dense, error) {
	return f.arrived.Get(ctx, func() (*mat.Dense, error) { return transport.Probabilities(ctx, f.plan, f.source()) })
}

// units returns those of the mapped source.
func (f *fitted) units(s Space) geometry.Units { return f.problem.Pair.Target.Units(s == ModelSpace) }

// preparation returns how a side's gaps were filled, and its domains aligned.
func (f *fitted) preparation(s Side) (geometry.Gaps, domains.Alignment) {
	if s == SourceSide {
		return f.found.sourceGaps, f.problem.SourceDomains
	}
	return f.found.targetGaps, f.problem.TargetDomains
}

// admit fills new points of a side in place, and returns them aligned.
func (f *fitted) admit(p points.Set, s Side) (points.Set, error) {
	gaps, alignment := f.preparation(s)
	gaps.Fill(&p)
	return alignment.Apply(p)
}
