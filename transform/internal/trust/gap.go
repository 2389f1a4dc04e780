package trust

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/points"
)

// gap is the energy distance between two samples (Székely and Rizzo), which is 0 only for one distribution.
type gap struct {
	// size is by what part points of different samples lie farther apart than those of one.
	size float64
	// score counts the deviations by which it exceeds chance.
	score float64
}

// independent returns up to so many points under a scaler. Near twins count as one, or they would pass for evidence.
func independent(ctx context.Context, p points.Set, scaler space.Scaler, limit int) (space.Cloud, error) {
	p = p.Draw(limit)
	scaled := scaler.Apply(p.Matrix)
	_, firsts, err := classify.FindUnrelated(ctx, scaled, make([]int, p.Len()), 1)
	if err != nil {
		return space.Cloud{}, err
	}
	shares := classify.Masses(firsts, p.Shares, p.Len())
	kept := rows.Positive(shares)
	return space.Cloud{Points: rows.Take(scaled, kept), Shares: rows.Pick(shares, kept)}, nil
}

func measure(ctx context.Context, a, b space.Cloud) (g gap, err error) {
	var both mat.Dense
	both.Stack(a.Points, b.Points)
	split, count := len(a.Shares), len(a.Shares)+len(b.Shares)
	distances := mat.NewDense(count, count, nil)
	toA, toB, totals := make([]float64, count), make([]float64, count), make([]float64, count)
	err = neighbors.NewIndex(&both).Each(ctx, &both, func(i int, squares []float64) {
		row := distances.RawRowView(i)
		for j, square := range squares {
			row[j] = math.Sqrt(square)
		}
		toA[i], toB[i], totals[i] = kernel.Inner(row[:split], a.Shares), kernel.Inner(row[split:], b.Shares), rows.Sum(row)
	})
	if err != nil {
		return g, err
	}
	// A single point has no spread of its own, and borrows the other sample's.
	between := kernel.Inner(toB[:split], a.Shares)
	spread, spreads := 0.0, 0.0
	for k, sum := range []float64{kernel.Inner(toA[:split], a.Shares), kernel.Inner(toB[split:], b.Shares)} {
		if pairs := 1 - 1/[]space.Cloud{a, b}[k].Size(); pairs > 1e-9 {
			spread, spreads = spread+sum/pairs, spreads+1
		}
	}
	g.size = max(between/(spread/max(spreads, 1)+1e-9)-1, 0)

	signed := append(floats.ScaleTo(make([]float64, split), -1, a.Shares), b.Shares...)
	// A few points cannot score high, however far apart the samples lie. So a size that chance hardly
	// reaches even in one feature counts too.
	g.score = max(standardScore(distances, totals, signed), 12*g.size/(1+2/a.Size()+2/b.Size()))
	return g, nil
}

// standardScore returns the energy distance over its deviation by chance. It takes the distances between all
// points, their sums by row, and the points' shares, with a sign for each sample.
func standardScore(distances *mat.Dense, totals, signed []float64) float64 {
	n := float64(len(signed))
	if n < 4 {
		return 0
	}
	// Centered like this, distances have the mean 0 if the samples are of one distribution.
	var energy, variance float64
	grand := rows.Sum(totals) / (n - 1) / (n - 2)
	for i, own := range signed {
		for j, distance := range distances.RawRowView(i)[:i] {
			term := own * signed[j] * (distance - (totals[i]+totals[j])/(n-2) + grand)
			energy, variance = energy-term, variance+term*term
		}
	}
	return energy / (math.Sqrt(variance) + 1e-12)
}
