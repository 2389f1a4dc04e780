package stack

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// These bound time.
const (
	folds     = 4
	trialSize = 1000 // labeled points that are dealt into them
	// A fold's pool has so many points of the source, or fewer if they would have more cells.
	foldSources, foldCells = 300, 80_000
)

// HeldOut has an entry for each labeled point, from members that were not trained on its label.
type HeldOut struct {
	Classes []int
	// Counts says for how many labels each stands.
	Counts []float64
	// Probabilities are the stack's, and Pooled those of the pooled model's two learners.
	Probabilities *mat.Dense
	Pooled        [2]*mat.Dense
}

// trial holds a table of held-out points for each member.
type trial struct {
	classes []int
	counts  []float64
	tables  []*mat.Dense
	pooled  [2]*mat.Dense
}

// crossValidate takes distinct points, and the same on a common scale. Near twins share a fold.
func (s Stack) crossValidate(ctx context.Context, d Data, start Start, scaled *mat.Dense, sp spreader) (trial, error) {
	target := start.Points
	tried := rows.SampleOf(target.Labeled(), trialSize)
	labeled := target.Subset(tried)
	_, firsts, err := classify.FindUnrelated(ctx, rows.Take(scaled, tried), labeled.Labels, 1)
	dealt := classify.Folds(labeled.Labels, firsts, folds)
	if err != nil || len(dealt) < 2 {
		return trial{}, err
	}
	t := trial{classes: labeled.Labels, counts: rows.Pick(s.Weights, labeled.Labels)}
	floats.Mul(t.counts, labeled.Shares)
	floats.Scale(labeled.EffectiveLen(), t.counts)
	all := make([]*mat.Dense, Members+2)
	for k := range all {
		all[k] = mat.NewDense(len(tried), d.Classes, nil)
	}
	t.tables, t.pooled = all[:Members], [2]*mat.Dense(all[Members:])
	for _, fold := range dealt {
		learners, err := s.train(ctx, d, labeled.Without(fold).Merged(), min(foldSources, max(foldCells/target.Dim(), foldSources/4)))
		if err != nil {
			return t, err
		}
		held := rows.Pick(tried, fold)
		others := slices.DeleteFunc(target.Labeled(), func(j int) bool { return slices.Contains(held, j) })
		part := start.subset(held)
		pooled := learners.Pooled(part.Points)
		part.Inferred = rows.Take(sp.spread(target.Labels, others), held)
		for k, table := range append(s.consult(learners, part), part.Inferred, pooled[0], pooled[1]) {
			for at, i := range fold {
				all[k].SetRow(i, table.RawRowView(at))
			}
		}
	}
	return t, nil
}

// weigh returns the weights of the tables that minimize the Brier score, summed over the held-out points, plus
// the weights' divergence from a prior. It takes steps of mirror descent.
func (t trial) weigh(prior []float64) []float64 {
	const (
		evidence = 0.4 // of the Brier score beside the divergence, chosen on the reference tasks
		steps    = 2000
	)
	if t.tables == nil {
		return prior
	}
	// The score is a quadratic form of the weights, in the products of the tables' errors.
	count := t.tables[0].RawMatrix().Cols
	errors := mat.NewDense(len(prior), len(t.classes)*count, nil)
	for k, table := range t.tables {
		errors.SetRow(k, table.RawMatrix().Data)
		for i, class := range t.classes {
			row := errors.RawRowView(k)[i*count:][:count]
			row[class]--
			floats.Scale(math.Sqrt(2*evidence*t.counts[i]), row)
		}
	}
	products := rows.Products(errors, errors)
	step := 1 / (1 + mat.Max(products) - mat.Min(products))
	logs, weights := mat.NewDense(1, len(prior), nil), slices.Clone(prior) // The logarithms are over the prior.
	for range steps {
		for k, log := range logs.RawRowView(0) {
			logs.Set(0, k, log-step*(log+kernel.Inner(products.RawRowView(k), weights)))
		}
		weights = classify.Weigh(classify.Softmax(mat.DenseCopyOf(logs), 1), prior).RawRowView(0)
	}
	return weights
}

// heldOut returns the trial's points under the weights of its tables.
func (t trial) heldOut(weights []float64) HeldOut {
	if t.tables == nil {
		return HeldOut{}
	}
	mean := mat.NewDense(len(t.classes), t.tables[0].RawMatrix().Cols, nil)
	for k, table := range t.tables {
		floats.AddScaled(mean.RawMatrix().Data, weights[k], table.RawMatrix().Data)
	}
	return HeldOut{t.classes, t.counts, mean, t.pooled}
}
