package stack

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// Evidence is what a stack is fitted to. Some of its points have both a label and a share.
type Evidence struct {
	Start
	// Scaler gives the points' features comparable scales.
	Scaler space.Scaler
	// Agreement is how well neighbors in the source share classes, from 0 for chance to 1.
	Agreement float64
	// SourceShares holds those of the classes, and Shares the target's if they are known.
	SourceShares, Shares []float64
}

// Result is a fitted stack, and what it makes of the evidence's points.
type Result struct {
	Stack    Stack
	Learners Learners
	// Inferred has been mended around the labels. Neither table yet gives a labeled point its label outright.
	Inferred, Probabilities *mat.Dense
	// HeldOut has no points if there are too few labels for folds.
	HeldOut HeldOut
	// Note says how the members were weighed.
	Note string
}

// Fit learns from the labels.
func Fit(ctx context.Context, d Data, e Evidence) (Result, error) {
	start := e.subset(e.Points.Firsts())
	start.Points = e.Points.Merged()
	target, labeled := start.Points, start.Points.Labeled()
	s := Stack{
		Labels:    target.Subset(labeled).EffectiveLen(),
		Selection: newSelection(target, start.probabilities(), e.SourceShares),
	}
	scaled := target.With(classify.Bounded(e.Scaler.Apply(target.Matrix)))

	var (
		r        Result
		spreader spreader
		trial    trial
	)
	err := parallel.Do(func() (err error) {
		r.Learners, err = s.Train(ctx, d, e.Points)
		return err
	}, func() (err error) {
		spreader, err = newSpreader(ctx, scaled, start.Inferred, e.Agreement)
		if err == nil {
			trial, err = s.crossValidate(ctx, d, start, scaled.Matrix, spreader)
		}
		return err
	})
	if err != nil {
		return r, err
	}
	trust, _ := e.Mixture.Overall(target)
	prior := s.prior(trust)
	weights := trial.weigh(prior)
	for member, weight := range weights {
		s.Factors = append(s.Factors, max(weight/prior[member], 1e-12))
	}
	r.HeldOut, r.Note = trial.heldOut(weights), s.note(len(labeled), weights)
	places, err := placesAmong(ctx, e.Points, scaled.Matrix, e.Scaler)
	if err != nil {
		return r, err
	}
	e.Inferred = rows.Take(spreader.spread(target.Labels, labeled), places)
	if e.Shares != nil {
		s.Rescaling = classify.Rescale(s.Mix(r.Learners, e.Start), e.Points.Shares, e.Shares)
	}
	r.Inferred, r.Probabilities = e.Inferred, s.Mix(r.Learners, e.Start)
	s.Moving = moving(r.Probabilities, e.Ordinary, e.Points.Shares)
	r.Stack = s
	return r, nil
}

func (s Stack) note(labels int, weights []float64) string {
	const form = "by %d distinct labeled rows, the inferred classes have %.0f%% of the say, a model of the source and " +
		"those rows %.0f%%, and one of those rows alone %.0f%%"
	pooled, own := weights[pooledLinear]+weights[pooledForest], weights[ownLinear]+weights[ownForest]
	note := fmt.Sprintf(form, labels, 100*weights[inferred], 100*pooled, 100*own)
	if slices.ContainsFunc(s.Weights, func(weight float64) bool { return weight > 0 && weight < 0.5 }) {
		note += "; they seem to have been picked for their class, so their class shares count for little"
	}
	return note
}

// subset returns the start of some of its points.
func (s Start) subset(chosen []int) Start {
	return Start{s.Points.Subset(chosen), s.Mixture, rows.Take(s.Inferred, chosen), rows.Take(s.Ordinary, chosen)}
}

// placesAmong returns each point's position among the distinct ones, which are given under a scaler. A point
// without a share has the nearest one's.
func placesAmong(ctx context.Context, p points.Set, distinct *mat.Dense, scaler space.Scaler) ([]int, error) {
	_, places := p.Distinct()
	unplaced := rows.Where(places, func(place int) bool { return place < 0 })
	if unplaced == nil {
		return places, nil
	}
	scaled := classify.Bounded(scaler.Apply(rows.Take(p.Matrix, unplaced)))
	nearest, err := classify.Nearest(ctx, distinct, rows.All(distinct.RawMatrix().Rows), scaled, 1)
	for k, place := range nearest {
		places[unplaced[k]] = place
	}
	return places, err
}

// moving returns the part of the points that must move, by the accuracy that probabilities expect to gain over
// a model of the source alone. A model that is trained on moved points loses about the least gain.
func moving(probabilities, ordinary *mat.Dense, shares []float64) float64 {
	const least, clear = 0.01, 0.03
	gain, ours := 0.0, classify.Likeliest(probabilities)
	for j, theirs := range classify.Likeliest(ordinary) {
		gain += shares[j] * (probabilities.At(j, ours[j]) - probabilities.At(j, theirs))
	}
	return min(max((gain-least)/(clear-least), 0), 1)
}
