package transform

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/infer"
)

// inference holds the target's inferred classes.
type inference struct {
	infer.Result // of the points and classes that have weight
	// table has the probabilities of all points and classes, and present lists the classes with weight.
	table   *mat.Dense
	present []int
}

// inferClasses works out the target's classes. Whatever the scaling of the cost, it looks
// at both domains in their common space.
func inferClasses(ctx context.Context, p problem) (in inference, err error) {
	const enough = 10_000 // points of the source
	x, y, count := p.source, p.target, p.term.count()
	in.present = rows.Positive(p.term.mass)
	source, target := p.inCommonSpace()
	in.Result, err = infer.Classes(ctx, infer.Problem{
		Source: infer.Domain{Points: source, Shares: x.shares, Classes: in.renumber(p.term.classes)}.Subset(sampleByClass(x.rows, p.term.classes, enough)),
		Target: infer.Domain{Points: target, Shares: y.shares, Classes: in.renumber(y.raw.labels)}.Subset(y.rows),
		Count:  len(in.present), Shares: rows.Pick(p.term.wanted(), in.present), Transport: roughTransport,
	})
	if err != nil {
		return in, err
	}
	like := y.rows // A point without weight is like the nearest that has some.
	if len(like) < y.raw.count {
		if like, err = y.nearest(ctx, y.scaled.points); err != nil {
			return in, err
		}
	}
	in.table = mat.NewDense(y.raw.count, count, nil)
	for j, fitted := range like {
		if y.raw.labels != nil && y.raw.labels[j] >= 0 {
			in.table.Set(j, y.raw.labels[j], 1)
			continue
		}
		k, _ := slices.BinarySearch(y.rows, fitted)
		for number, class := range in.present {
			in.table.Set(j, class, in.Probabilities.At(k, number))
		}
	}
	return in, nil
}

// renumber returns the classes' positions among the present ones, or −1.
func (in inference) renumber(classes []int) (numbers []int) {
	for _, class := range classes {
		number, found := slices.BinarySearch(in.present, class)
		if !found {
			number = -1
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// checkRefinable refuses labels that refinement cannot serve.
func checkRefinable(x, y *points, term classTerm, config Config) error {
	// Inference holds a dozen tables of the classes by the points. Beyond small ones, a
	// bound on the classes keeps that linear.
	const smallTable, mostClasses, leastRows = 1 << 21, 1000, 5
	count := term.count()
	if count*max(x.count, y.count) > smallTable && (count > mostClasses || count*leastRows > x.count) {
		return x.fault(-1, -1, fmt.Errorf("%w: %d classes in %d rows look like IDs or measurements; refinement takes up to %d classes, with %d rows to a class on average",
			ErrLabels, count, x.count, mostClasses, leastRows))
	}
	if config.SemiSupervised && len(y.labeled()) == 0 {
		return y.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
	}
	for _, j := range y.labeled() {
		if class := y.labels[j]; class >= count || term.mass[class] == 0 {
			return y.fault(j, -1, fmt.Errorf("%w: the source has no row of this class; an empty cell marks an unknown label", ErrLabels))
		} else if term.factors != nil && term.factors[class] == 0 {
			return y.fault(j, -1, fmt.Errorf("%w: this class was given a share of 0", ErrLabels))
		}
	}
	return nil
}

// roughTransport is the transport that guides inference. Its plans are never handed out,
// so they need not converge, and the user's settings do not apply.
func roughTransport(source, target infer.Domain, count int) (infer.Planner, error) {
	const weight = 4 // of the class term; see discounts
	x, y, err := newPair(Sample{Points: source.Points, Weights: source.Shares}, Sample{Points: target.Points, Weights: target.Shares}, Config{})
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(x, y, NoScale, Config{})
	if err != nil {
		return nil, err
	}
	p := problem{g, classTerm{classes: source.Classes}}
	settings := otari.Settings{Perplexity: max(min(30, p.room(otari.Source)/2), 1), Tolerance: 0.1, MaxIterations: 30}
	deviation, _ := g.costSpread()
	var plan *otari.Plan
	return func(ctx context.Context, probabilities *mat.Dense) (_ *mat.Dense, err error) {
		if probabilities != nil {
			p.term.discounts = discounts(probabilities, weight*deviation)
		}
		if plan, err = p.solve(ctx, settings, plan); plan == nil {
			return nil, err
		}
		return classShares(ctx, plan, source.Classes, count)
	}, nil
}
