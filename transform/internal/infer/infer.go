package infer

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Result is what was inferred.
type Result struct {
	// Probabilities has a row for each target point and a column for each class. They are calibrated.
	// The target's labels only weigh the accounts, so a labeled point need not have its class.
	Probabilities *mat.Dense
	// Agreement is how well neighbors in the source share classes.
	Agreement float64
	// Fits holds that of each of the source's domains, if it has several.
	Fits []float64
	// Notes say what was chosen, and why.
	Notes []string

	target *mat.Dense // its points, as neighbors are found
}

func positions(sorted, values []int) (all []int) {
	for _, value := range values {
		at, found := slices.BinarySearch(sorted, value)
		if !found {
			at = -1
		}
		all = append(all, at)
	}
	return all
}

// asOne infers the target's classes as if each side were of one domain. Whatever the
// pair's scaling, it looks at both under a common one.
func asOne(ctx context.Context, pair geometry.Pair, classes labels.Classes, planned int) (Result, error) {
	x, y, present := pair.Source, pair.Target, rows.Positive(classes.Mass)
	source, target := pair.InCommon()
	distinct := func(raw points.Set, scaled *mat.Dense, classes []int) side {
		raw.Labels = classes
		merged := raw.With(scaled).Merged()
		return side{merged.Matrix, merged.Shares, positions(present, merged.Labels)}
	}
	from := distinct(x.Raw, source, classes.Of)
	r, err := task{
		source: from.subset(labels.Sample(rows.All(len(from.shares)), from.classes, sourceLimit)), target: distinct(y.Raw, target, y.Raw.Labels),
		count: len(present), shares: rows.Pick(classes.Shares(), present), planned: planned,
	}.solve(ctx)
	if err != nil {
		return r, err
	}
	like, err := y.Nearest(ctx, y.Scaled.Points) // A point without weight is like the nearest that has some.
	table := mat.NewDense(y.Raw.Len(), classes.Count(), nil)
	_, places := y.Raw.Distinct()
	for j, k := range rows.Pick(places, like) {
		for column, class := range present {
			table.Set(j, class, r.Probabilities.At(k, column))
		}
	}
	r.Probabilities = table
	return r, err
}

// Sample is a part of both sides, on which inference is quick.
type Sample struct {
	Result Result
	Target points.Set // those points
	Rows   []int      // their rows in the whole target
	// Scaler returns the one that the samples have in common.
	Scaler func() space.Scaler

	source         points.Set
	count, planned int // classes; points of a guiding plan
}

// Draw returns about the given numbers of the source's labeled points and of the target's, whose
// domains are aligned, and as many of the target's labeled ones. Guiding plans take most of the time of
// inference, so they will join only half as many.
func Draw(x, y points.Set, coding space.Coding, sources, targets int) (Sample, error) {
	labeled, known := x.Known()
	if !known {
		return Sample{}, x.Fault(-1, -1, labels.ErrNone)
	}
	distinct := y.Merged()
	chosen := slices.Concat(rows.Sample(distinct.Len(), targets), rows.SampleOf(distinct.Labeled(), targets))
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	s := Sample{Rows: rows.Pick(y.Firsts(), chosen), count: slices.Max(slices.Concat(x.Labels, y.Labels)) + 1, planned: sources / 2}
	s.source, s.Target = labels.Draw(labeled, sources), distinct.Subset(chosen)
	s.Scaler = sync.OnceValue(func() space.Scaler { return geometry.Common(s.source, s.Target, coding) })
	return s, nil
}

// Infer returns the sample with its Result. Known class shares may be nil.
func (s Sample) Infer(ctx context.Context, shares []float64) (Sample, error) {
	pair, err := geometry.NewCommonPair(s.source, s.Target, s.Scaler())
	if err != nil {
		return s, err
	}
	classes, err := labels.New(s.source.Labels, s.source.Shares, s.count).WithShares(shares)
	if err != nil {
		return s, err
	}
	s.Result, err = asOne(ctx, pair, classes, min(s.planned, planSize))
	return s, err
}
