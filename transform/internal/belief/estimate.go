package belief

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
)

// Estimate is a verdict's figures, and the part of the target that they come from.
type Estimate struct {
	assess.Estimate
	Rows     []int
	Believed *mat.Dense // their probabilities
}

// Estimate compares the fit's classes with the ordinary model's, on a sample of the target. It takes the class
// shares that the fit was given, or nil.
func (c *Predictor) Estimate(ctx context.Context, shares []float64) (Estimate, error) {
	return c.estimated.Get(ctx, func() (Estimate, error) { return c.estimate(ctx, shares) })
}

func (c *Predictor) estimate(ctx context.Context, shares []float64) (Estimate, error) {
	sample, err := c.drawn()
	if err != nil {
		return Estimate{}, err
	}
	var judged assess.Judged
	var scores []novelty.Score
	err = parallel.Do(func() (err error) {
		judged, err = c.judge(ctx, sample, shares)
		return err
	}, func() (err error) {
		scores, err = c.Novelty(ctx, sample.Target)
		return err
	})
	if err != nil {
		return Estimate{}, err
	}
	named := func(j int) bool { return c.problem.Classes.Added(judged.Ours[j]) } // and so unknown no longer
	judged.Unknown = slices.DeleteFunc(foreign(scores, sample.Target), named)

	e := Estimate{assess.Compare(judged), sample.Rows, judged.Believed}
	labeled, _ := trainingData(c.problem).Source.Known()
	e.TargetShares = space.Mean(e.Believed, sample.Target.Shares)
	e.SourceShares = classify.Masses(labeled.Labels, labeled.Shares, len(e.TargetShares))
	e.Shifted = c.shifted(labeled, c.problem.TargetDomains.Undo(sample.Target))
	if c.Probabilities != nil { // Refinement has seen the whole target.
		e.TargetShares, e.Absent = c.TargetShares(), c.Absent()
		return e, nil
	}
	likeliest := classify.Masses(classify.Likeliest(e.Believed), sample.Target.Shares, len(e.TargetShares))
	e.Absent = labels.Unlikely(labels.Absent(e.SourceShares, likeliest, sample.Target), e.SourceShares, e.TargetShares)
	return e, nil
}

// judge returns what is believed and predicted of a sample's classes. A plain fit has yet to infer them.
func (c *Predictor) judge(ctx context.Context, sample infer.Sample, shares []float64) (j assess.Judged, err error) {
	j.Shares = sample.Target.Shares
	if c.Probabilities != nil {
		j.Believed = rows.Take(c.Probabilities, sample.Rows)
		j.Ours = classify.Likeliest(j.Believed)
		if c.Validation.Labels > 0 {
			j.Shares, j.Validation = sample.Target.Without(sample.Target.Labeled()).Shares, c.Validation
			j.Labeled = rows.Sum(rows.Pick(c.target.Shares, c.target.Labeled()))
		}
		j.Theirs, err = c.Rival(ctx, sample.Target)
		return j, err
	}
	sample, err = sample.Infer(ctx, shares)
	if err != nil {
		return j, err
	}
	b, err := Form(ctx, c.problem, Sample{sample.Target, sample.Result, c.common()}, shares != nil)
	if err != nil {
		return j, err
	}
	arrivals, err := c.Arrivals(ctx, sample.Rows)
	if err != nil {
		return j, err
	}
	j.Believed, j.Ours = b.Probabilities, classify.Likeliest(arrivals)
	j.Theirs = b.ordinary.Each(c.given(sample.Target))
	return j, nil
}

// shifted returns the features in which points of the two sides differ most.
func (c *Predictor) shifted(source, target points.Set) []int {
	const enough = 300
	scaled := func(p points.Set) space.Cloud {
		p = p.Draw(enough)
		return space.Cloud{Points: c.common().Apply(p.Matrix), Shares: p.Shares}
	}
	return assess.Shifted(scaled(source), scaled(target), c.problem.Pair.Target.Units(true).Features(source.Dim()))
}
