package infer

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/classify"
	"github.com/go-otari/otari/internal/neighbors"
	"github.com/go-otari/otari/internal/rows"
)

// directVotes returns the classes of each target point's nearest source points, or
// nil if the domains overlap too little for that to mean anything.
func directVotes(ctx context.Context, p Problem) (votes *mat.Dense, note string, err error) {
	const voters, enough = 5, 0.35
	crossed, err := overlap(ctx, p)
	reason := fmt.Sprintf("the domains overlap by %.2f, where 0.5 is no shift", crossed)
	if err != nil || crossed < enough {
		return nil, "no direct votes, and no estimate of class shares: " + reason, err
	}
	weighted := rows.Positive(p.Source.Shares)
	votes, err = classify.Votes(ctx, rows.Take(p.Source.Points, weighted), rows.Pick(p.Classes, weighted), p.Count, p.Target.Points, voters)
	return votes, "direct votes of the nearest source rows: " + reason, err
}

// overlap returns how often a target point's nearest neighbor, among equally many
// of both domains, is from the source. It is about ½ if nothing has shifted.
func overlap(ctx context.Context, p Problem) (float64, error) {
	if p.Apart {
		return 0, nil
	}
	sources, targets := rows.Positive(p.Source.Shares), rows.Positive(p.Target.Shares)
	size := min(len(sources), len(targets), 1000)
	var both mat.Dense
	y, crossed := rows.Take(p.Target.Points, rows.Thin(targets, size)), make([]float64, size)
	both.Stack(rows.Take(p.Source.Points, rows.Thin(sources, size)), y)
	err := neighbors.NewIndex(&both).Each(ctx, y, func(j int, distances []float64) {
		distances[size+j] = math.Inf(1)
		if source, target := floats.Min(distances[:size]), floats.Min(distances[size:]); source < target {
			crossed[j] = 1
		} else if source == target {
			crossed[j] = 0.5
		}
	})
	return stat.Mean(crossed, nil), err
}

// votedShares estimates the target's class shares, and leaves each class a part of its mass.
func votedShares(votes *mat.Dense, target Domain, masses []float64) []float64 {
	shares := make([]float64, len(masses))
	for j, share := range target.Shares {
		shares[floats.MaxIdx(votes.RawRowView(j))] += share
	}
	for c, mass := range masses {
		shares[c] = max(shares[c], mass/20)
	}
	return shares
}
