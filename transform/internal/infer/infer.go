// Package infer works out the classes of a target's points from a labeled source.
//
// Nothing in two tables says for sure what has shifted between them, so it labels the
// target under several accounts of the shift, one to a file, and averages them. Picking
// one by a score would reward those that merge classes. docs/adaptation.md has the method.
package infer

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Domain is the points of a source or a target, with features on comparable scales.
type Domain struct {
	Points *mat.Dense
	Shares []float64 // of mass, all positive and summing to 1
	// Classes has one for every source point. In a target it may be nil, and a
	// negative one is unknown.
	Classes []int
}

// Problem is all that inference may read.
type Problem struct {
	Source, Target Domain
	// Count is the number of classes, each of which the source has.
	Count int
	// Shares, if not nil, holds each class's known share of the target. They sum to 1.
	Shares    []float64
	Transport Transport
}

// Result is what was inferred.
type Result struct {
	// Probabilities has a row for each target point and a column for each class.
	Probabilities *mat.Dense
	// Accounts holds the same under each account of the shift, and Weights their parts in it.
	Accounts []*mat.Dense
	Weights  []float64
	// Unshifted is true if the target lies within the source as it is.
	Unshifted bool
	// Notes say what was chosen, and why.
	Notes []string

	exponent float64
	target   *mat.Dense // its points, as neighbors are found
}

// Calibrate returns probabilities of the result's kind with the likeliest class about as likely
// as it proves right. Where classes lie apart, averaging and smoothing leave too much doubt.
// Where they overlap, learning from its own labels leaves too little. Probabilities that were
// fitted to known shares stay as they are.
func (r Result) Calibrate(probabilities *mat.Dense) *mat.Dense {
	return classify.Raise(probabilities, r.exponent)
}

// account labels the target under one assumption about the shift.
type account struct {
	name string
	// prior is its weight before any evidence.
	prior float64
	label func(context.Context, *labeler, Problem) (reading, error)
}

// accountsFor lists the accounts. The two aligned ones err alike, so each counts for less.
// Transport needs classes that lie apart, as the agreement of the source's neighbors shows.
func accountsFor(agreement float64) []account {
	return []account{
		{"none", 3, direct},
		{"shifted features", 2, aligned},
		{"shifted features with similar class shares", 2, alignedNearShares},
		{"transport of aligned features", 3 * agreement, transported},
		{"transport as they are", 3 * agreement, transportedAsIs},
	}
}

// Classes infers the target's classes. Its errors are the context's or Transport's.
func Classes(ctx context.Context, p Problem) (Result, error) {
	v, p, viewNotes, err := chooseView(ctx, p)
	if err != nil {
		return Result{}, err
	}
	l, err := newLabeler(ctx, v, p)
	if err != nil {
		return Result{}, err
	}
	accounts := accountsFor(l.agreement)
	readings := make([]reading, len(accounts))
	for k, a := range accounts {
		if readings[k], err = a.label(ctx, l, p); err != nil {
			return Result{}, err
		}
	}
	probabilities, weights, weightNote := average(l, p, accounts, readings)
	if p.Shares != nil {
		rescale(probabilities, p.Target.Shares, p.Shares)
	} else {
		// The readings take all classes as equally common. Where classes overlap that
		// matters, and the common ones get back a part of their due.
		shares := space.Mean(classify.Sharpen(probabilities), p.Target.Shares)
		classify.Weigh(probabilities, powers(shares, (1-l.agreement)/2))
	}
	if p.Target.Classes != nil {
		correct(l, probabilities, p.Target.Classes, p.Shares)
	}
	result := Result{
		Probabilities: probabilities, Weights: weights, Unshifted: readings[0].distance < 1+near,
		Notes: slices.Concat(viewNotes, []string{l.note(), weightNote}), exponent: 1, target: l.target,
	}
	if p.Shares == nil {
		result.exponent = 0.5 + l.agreement
	}
	for _, r := range readings {
		result.Accounts = append(result.Accounts, r.probabilities)
	}
	return result, nil
}
