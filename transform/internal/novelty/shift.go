package novelty

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/points"
)

// fitShift returns the shift of the target that leaves least of it far from the source. The difference
// of the means will not do: unknown points would be part of it, and so would other class shares.
func fitShift(ctx context.Context, source points.Set, index *neighbors.Index, target points.Set) (best []float64, err error) {
	const refined, rounds = 2, 3
	var trials []trial
	for _, start := range starts(source, target) {
		t, err := try(ctx, source.Matrix, index, target, start)
		if err != nil {
			return nil, err
		}
		trials = append(trials, t)
	}
	byMisfit := func(a, b trial) int { return cmp.Compare(a.misfit, b.misfit) }
	slices.SortStableFunc(trials, byMisfit)
	for k := range refined * rounds {
		trials[k%refined], err = try(ctx, source.Matrix, index, target, trials[k%refined].next)
		if err != nil {
			return nil, err
		}
	}
	return slices.MinFunc(trials[:refined], byMisfit).next, nil
}

// starts returns no shift, that of the means, and those that take the bulk of the target
// to each of the source's largest classes. The source's mean is the origin.
func starts(source, target points.Set) [][]float64 {
	const most = 8
	all := [][]float64{make([]float64, target.Dim()), space.Mean(target.Matrix, target.Shares)}
	bulk := geometricMedian(target)
	masses := classify.Masses(source.Labels, source.Shares, slices.Max(source.Labels)+1)
	floats.Scale(-1, masses)
	for _, class := range rows.Least(nil, masses, most) {
		if masses[class] < 0 {
			own := source.Subset(rows.Where(source.Labels, func(label int) bool { return label == class }))
			all = append(all, floats.SubTo(make([]float64, len(bulk)), bulk, space.Mean(own.Matrix, own.Shares)))
		}
	}
	return all
}

// geometricMedian is found by Weiszfeld's iteration. The medians of the coordinates will not do, since
// the axes turn with the order of a table's columns.
func geometricMedian(p points.Set) []float64 {
	const rounds, near = 30, 0.01 // A class spreads by 1.
	median, pulls := space.Mean(p.Matrix, p.Shares), make([]float64, p.Len())
	for range rounds {
		for j, share := range p.Shares {
			pulls[j] = share / (floats.Distance(p.Matrix.RawRowView(j), median, 2) + near)
		}
		floats.Scale(1/rows.Sum(pulls), pulls)
		median = space.Mean(p.Matrix, pulls)
	}
	return median
}

// trial is what comes of a shift.
type trial struct {
	misfit float64   // the mean logarithm of the reaches
	next   []float64 // the shift that moves the best-fitting points onto their neighbors
}

func try(ctx context.Context, source *mat.Dense, index *neighbors.Index, target points.Set, shift []float64) (trial, error) {
	offsets, reaches := mat.DenseCopyOf(target.Matrix), make([]float64, target.Len())
	err := index.EachNearest(ctx, space.Scaler{Center: shift}.Apply(target.Matrix), nearest, func(j int, found []int, squares []float64) {
		reaches[j] = meanDistance(squares)
		for _, i := range found {
			floats.AddScaled(offsets.RawRowView(j), -1/float64(len(found)), source.RawRowView(i))
		}
	})
	limit := quantile(reaches, target.Shares, trusted)
	t := trial{next: space.Mean(offsets, target.Without(rows.Where(reaches, func(reach float64) bool { return reach > limit })).Shares)}
	for j, reach := range reaches {
		t.misfit += target.Shares[j] * math.Log1p(reach)
	}
	return t, err
}
