package novelty

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/points"
)

const (
	sampleSize = 2000 // points of a side
	components = 96   // to which wider tables are reduced
	shrinkage  = 0.6  // of the classes' shape, which does not carry over exactly
	nearest    = 5    // points that measure a reach or a spacing
	groupSize  = 15   // neighbors over which scores are averaged
	// Spacing counts by this power. At 1, repeated rows would be foreign wherever they lie.
	spacingPower = 0.75
	// A foreign group scores this many times the median, and its reach is as many times the usual.
	foreignRatio = 2
	// A stray point's reach is this many times one that all but a hundredth of the others are within.
	strayRatio = 1.25
	// The shift is fitted to this part of the target, so unknown points can be up to the rest.
	trusted = 0.7
)

// Detector scores points of a target. It is safe for concurrent use.
type Detector struct {
	projection classify.Projection
	shift      []float64
	source     *neighbors.Index
	labeled    *neighbors.Index // the target's points of known class, or nil
	target     *neighbors.Index // a sample

	groups []Score // that of each of its points' neighborhood
	stray  float64 // the reach from which a point is
}

// Score says how unlike the source a point is.
type Score struct {
	// Novelty is about 1 for a usual point, and over 2 for an unknown one.
	Novelty        float64
	Foreign, Stray bool
}

// New fits a detector to two sides whose domains are aligned. The scaler puts both on one scale.
func New(ctx context.Context, source, target points.Set, scaler space.Scaler) (_ *Detector, err error) {
	groups := labels.Groups(source.Labels)
	source.Labels = groups
	if groups == nil {
		source.Labels = make([]int, source.Len())
	}
	x, y := labels.Draw(source, sampleSize), target.Draw(sampleSize)
	x, y = x.With(scaler.Apply(x.Matrix)), y.With(scaler.Apply(y.Matrix))
	d := &Detector{projection: classify.NewProjection(x.Matrix, x.Labels, x.Shares, slices.Max(x.Labels)+1, classify.Basis(components, x.Matrix, y.Matrix), shrinkage)}
	sources := d.projection.Apply(x.Matrix)
	d.source = neighbors.NewIndex(sources)
	few := y.Draw(sampleSize / 8)
	d.shift, err = fitShift(ctx, x.With(sources), d.source, few.With(d.projection.Apply(few.Matrix)))
	if err != nil {
		return nil, err
	}
	if labeled := slices.DeleteFunc(target.Labeled(), func(j int) bool { return target.Shares[j] == 0 }); len(labeled) > 0 {
		d.labeled = neighbors.NewIndex(d.place(scaler.Apply(labels.Draw(target.Subset(labeled), sampleSize).Matrix)))
	}
	targets := d.place(y.Matrix)
	d.target = neighbors.NewIndex(targets)
	return d, d.calibrate(ctx, x.With(sources).Subset(rows.Sample(x.Len(), sampleSize/4)), y.With(targets))
}

// calibrate measures what is usual in samples of both sides.
func (d *Detector) calibrate(ctx context.Context, sources, targets points.Set) error {
	spacings, groups := make([]float64, targets.Len()), make([][]int, targets.Len())
	sourceSpacings := make([]float64, sources.Len())
	fromSource, reaches, err := d.reaches(ctx, targets.Matrix)
	err = cmp.Or(err, d.target.EachNearest(ctx, targets.Matrix, groupSize, func(j int, group []int, squares []float64) {
		groups[j], spacings[j] = group, meanDistance(squares[1:min(1+nearest, len(group))])
	}), d.source.EachNearest(ctx, sources.Matrix, 1+nearest, func(i int, _ []int, squares []float64) {
		sourceSpacings[i] = meanDistance(squares[1:])
	}))
	if err != nil {
		return err
	}
	// Where most points repeat, distances have no scale but that of the classes, which is 1.
	floor := 0.1 * max(stat.Mean(spacings, targets.Shares), 1)
	usual := max(quantile(sourceSpacings, sources.Shares, 0.5), quantile(fromSource, targets.Shares, 0.5)) + floor
	// logRatios returns the mean logarithm, in each group, of its reach over a power of its spacing.
	logRatios := func(reaches []float64, power float64) []float64 {
		means := make([]float64, len(groups))
		for j, group := range groups {
			for _, k := range group {
				means[j] += (math.Log(reaches[k]+floor) - power*math.Log(spacings[k]+floor)) / float64(len(group))
			}
		}
		return means
	}
	// What is usual goes by the source alone, or labels would make the groups that lack one foreign.
	median := quantile(logRatios(fromSource, spacingPower), targets.Shares, 0.5)
	relative, absolute := logRatios(reaches, spacingPower), logRatios(reaches, 0)
	floats.AddConst(-math.Log(usual), absolute)
	for j, score := range relative {
		d.groups = append(d.groups, Score{Novelty: math.Exp(score - median), Foreign: math.Exp(min(score-median, absolute[j])) > foreignRatio})
	}
	ordinary := rows.Where(d.groups, func(s Score) bool { return !s.Foreign })
	d.stray = strayRatio * (quantile(rows.Pick(fromSource, ordinary), rows.Pick(targets.Shares, ordinary), 0.99) + floor)
	return nil
}

// AnyForeign reports whether the fitted target has a foreign group.
func (d *Detector) AnyForeign() bool {
	return slices.ContainsFunc(d.groups, func(s Score) bool { return s.Foreign })
}

// Scores takes target points under the scaler. Each belongs to the group of the nearest fitted one.
func (d *Detector) Scores(ctx context.Context, scaled *mat.Dense) ([]Score, error) {
	placed := d.place(scaled)
	_, reaches, reachErr := d.reaches(ctx, placed)
	like, err := d.target.Nearest(ctx, placed, 1)
	if err := cmp.Or(reachErr, err); err != nil {
		return nil, err
	}
	scores := make([]Score, len(reaches))
	for j, reach := range reaches {
		group, far := d.groups[like[j][0]], reach/d.stray
		// The power keeps a usual reach from counting.
		scores[j] = Score{max(group.Novelty, foreignRatio*math.Pow(min(far, 1e50), 4)), group.Foreign, far > 1}
	}
	return scores, nil
}

// place returns scaled points where distances are measured.
func (d *Detector) place(scaled *mat.Dense) *mat.Dense {
	placed := d.projection.Apply(scaled)
	for point := range slices.Chunk(placed.RawMatrix().Data, len(d.shift)) {
		floats.Sub(point, d.shift)
	}
	return placed
}

// reaches returns how far points lie from the source, and from what is known. That counts a labeled target point
// as much as a few of the source, since its class is sure.
func (d *Detector) reaches(ctx context.Context, placed *mat.Dense) (fromSource, fromKnown []float64, err error) {
	fromSource = make([]float64, placed.RawMatrix().Rows)
	err = d.source.EachNearest(ctx, placed, nearest, func(j int, _ []int, squares []float64) { fromSource[j] = meanDistance(squares) })
	if err != nil || d.labeled == nil {
		return fromSource, fromSource, err
	}
	fromKnown = slices.Clone(fromSource)
	err = d.labeled.EachNearest(ctx, placed, 1, func(j int, _ []int, squares []float64) {
		fromKnown[j] = min(fromKnown[j], math.Sqrt(squares[0]))
	})
	return fromSource, fromKnown, err
}

func meanDistance(squares []float64) (mean float64) {
	for _, square := range squares {
		mean += math.Sqrt(square) / float64(len(squares))
	}
	return mean
}

func quantile(values, weights []float64, part float64) float64 {
	return rows.Quantile(slices.Clone(values), slices.Clone(weights), part*rows.Sum(weights))
}
