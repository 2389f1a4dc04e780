package infer

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// view is how points are compared.
type view struct {
	origin  []float64 // the source's mean
	angular space.Angularity
}

func (v view) of(points *mat.Dense) *mat.Dense {
	return v.angular.Apply(space.Scaler{Center: v.origin}.Apply(points))
}

// chooseView returns a view, and the task with the features that it takes.
func chooseView(ctx context.Context, t task) (v view, reduced task, notes []string, err error) {
	_, dim := t.source.points.Dims()
	width := max(space.Width(t.source.points), space.Width(t.target.points))
	v = view{origin: space.Mean(t.source.points, t.source.shares), angular: space.AngularityOf(width)}
	agreement, err := v.agreement(ctx, t.source)
	if err != nil {
		return v, t, nil, err
	}
	if v.angular > 0 {
		byDistance, err := view{}.agreement(ctx, t.source)
		if err != nil {
			return v, t, nil, err
		}
		note := fmt.Sprintf("the source's agree by %.2f by angle and %.2f by distance", agreement, byDistance)
		notes = []string{"neighbors by angle: " + note}
		if agreement < byDistance-clearLoss {
			v.angular, agreement, notes = 0, byDistance, []string{"neighbors by distance: " + note}
		}
	}
	weighted := t.mapPoints(relevance(t.source, t.count).Apply)
	withWeights, err := view{make([]float64, dim), v.angular}.agreement(ctx, weighted.source)
	if err != nil {
		return v, t, nil, err
	}
	verdict := "not weighted"
	if withWeights >= agreement-clearLoss {
		t, verdict = weighted, "weighted by how they tell classes apart"
	}
	notes = append(notes, fmt.Sprintf("features %s: the source's neighbors agree by %.2f with weights and %.2f without", verdict, withWeights, agreement))
	if width > components {
		basis := space.Principal(deviations(t), components)
		t = t.mapPoints(func(points *mat.Dense) *mat.Dense { return rows.Products(points, basis) })
	}
	v.origin = space.Mean(t.source.points, t.source.shares)
	return v, t, notes, nil
}

// agreement measures how well the source's neighbors share classes, on a sample.
func (v view) agreement(ctx context.Context, source side) (float64, error) {
	sample := source.subset(rows.Sample(len(source.shares), viewSize))
	found, err := classify.FindOthers(ctx, v.of(sample.points), graphNeighbors)
	if err != nil {
		return 0, err
	}
	return found.Agreement(sample.classes, graphNeighbors), nil
}

// relevance returns a scaler that centers the source and weights each feature by the
// part of its spread that lies between the classes, so that those of mere noise fade.
func relevance(source side, count int) space.Scaler {
	center, deviation := space.Moments(source.points, source.shares)
	masses, sums := classify.Masses(source.classes, source.shares, count), mat.NewDense(count, len(center), nil)
	for i, class := range source.classes {
		floats.AddScaled(sums.RawRowView(class), source.shares[i]/masses[class], source.points.RawRowView(i))
	}
	_, ratios := space.Moments(sums, masses)
	for k := range ratios {
		ratios[k] /= deviation[k]
		if deviation[k] == 0 {
			ratios[k] = 0
		}
	}
	least := max(relevanceFloor*rows.Sum(ratios)/float64(len(ratios)), 1e-9)
	for k, ratio := range ratios {
		ratios[k] = 1 / math.Sqrt(ratio+least)
	}
	return space.Scaler{Center: center, Spread: ratios}
}

// deviations returns a sample of both sides' points, each less its side's mean.
func deviations(t task) *mat.Dense {
	origin := make([]float64, t.source.points.RawMatrix().Cols)
	var both mat.Dense
	both.Stack(t.source.sample().centeredOn(origin).points, t.target.sample().centeredOn(origin).points)
	return &both
}

func (t task) mapPoints(change func(*mat.Dense) *mat.Dense) task {
	t.source.points, t.target.points = change(t.source.points), change(t.target.points)
	return t
}
