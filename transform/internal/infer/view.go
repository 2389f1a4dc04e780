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

// clearLoss is the fall in the agreement of the source's neighbors that rules a view out.
const clearLoss = 0.02

// view is how points are compared.
type view struct {
	origin  []float64 // the source's mean
	angular bool      // by their direction from it alone
}

func (v view) of(points *mat.Dense) *mat.Dense {
	return space.Scaler{Center: v.origin, Normalize: v.angular}.Apply(points)
}

// chooseView returns a view, and the problem with the features that it takes. In many
// dimensions the angle is steadier than distance; in few it throws too much away.
func chooseView(ctx context.Context, p Problem) (v view, reduced Problem, notes []string, err error) {
	const wide, components = 100, 96
	_, dim := p.Source.Points.Dims()
	v = view{origin: space.Mean(p.Source.Points, p.Source.Shares), angular: dim >= wide}
	agreement, err := v.agreement(ctx, p.Source)
	if err != nil {
		return v, p, nil, err
	}
	if v.angular {
		byDistance, err := view{}.agreement(ctx, p.Source)
		if err != nil {
			return v, p, nil, err
		}
		notes = []string{fmt.Sprintf("neighbors by %s: the source's agree by %.2f by angle and %.2f by distance",
			map[bool]string{false: "distance", true: "angle"}[agreement >= byDistance-clearLoss], agreement, byDistance)}
		if agreement < byDistance-clearLoss {
			v.angular, agreement = false, byDistance
		}
	}
	weighted := p.mapPoints(relevance(p.Source, p.Count).Apply)
	withWeights, err := view{make([]float64, dim), v.angular}.agreement(ctx, weighted.Source)
	if err != nil {
		return v, p, nil, err
	}
	verdict := "not weighted"
	if withWeights >= agreement-clearLoss {
		p, verdict = weighted, "weighted by how they tell classes apart"
	}
	notes = append(notes, fmt.Sprintf("features %s: the source's neighbors agree by %.2f with weights and %.2f without", verdict, withWeights, agreement))
	if dim > components {
		basis := space.Principal(deviations(p), components)
		p = p.mapPoints(func(points *mat.Dense) *mat.Dense { return rows.Products(points, basis) })
	}
	v.origin = space.Mean(p.Source.Points, p.Source.Shares)
	return v, p, notes, nil
}

// agreement measures how well the source's neighbors share classes, on a sample.
func (v view) agreement(ctx context.Context, source Domain) (float64, error) {
	sample := source.sample()
	found, err := classify.FindOthers(ctx, v.of(sample.Points), graphNeighbors)
	if err != nil {
		return 0, err
	}
	return found.Agreement(sample.Classes, graphNeighbors), nil
}

// relevance returns a scaler that centers the source and weights each feature by the
// part of its spread that lies between the classes, so that those of mere noise fade.
func relevance(source Domain, count int) space.Scaler {
	const floor = 0.1 // of the mean ratio, for features that only tell in company
	center, deviation := space.Moments(source.Points, source.Shares)
	masses, sums := classify.Masses(source.Classes, source.Shares, count), mat.NewDense(count, len(center), nil)
	for i, class := range source.Classes {
		floats.AddScaled(sums.RawRowView(class), source.Shares[i]/masses[class], source.Points.RawRowView(i))
	}
	_, ratios := space.Moments(sums, masses)
	for k := range ratios {
		if ratios[k] /= deviation[k]; deviation[k] == 0 {
			ratios[k] = 0
		}
	}
	least := max(floor*rows.Sum(ratios)/float64(len(ratios)), 1e-9)
	for k, ratio := range ratios {
		ratios[k] = 1 / math.Sqrt(ratio+least)
	}
	return space.Scaler{Center: center, Spread: ratios}
}

// deviations returns a sample of both domains' points, each less its domain's mean.
func deviations(p Problem) *mat.Dense {
	origin := make([]float64, p.Source.Points.RawMatrix().Cols)
	var both mat.Dense
	both.Stack(p.Source.sample().centeredOn(origin).Points, p.Target.sample().centeredOn(origin).Points)
	return &both
}

func (p Problem) mapPoints(change func(*mat.Dense) *mat.Dense) Problem {
	p.Source.Points, p.Target.Points = change(p.Source.Points), change(p.Target.Points)
	return p
}
