package infer

import (
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// sampleSize bounds the points of a domain in steps that need only its outline.
const sampleSize = 2500

// Subset returns some points of a domain, with their shares scaled to sum to 1.
func (d Domain) Subset(chosen []int) Domain {
	shares := rows.Pick(d.Shares, chosen)
	floats.Scale(1/rows.Sum(shares), shares)
	return Domain{rows.Take(d.Points, chosen), shares, rows.Pick(d.Classes, chosen)}
}

func (d Domain) sample() Domain { return d.Subset(rows.Sample(len(d.Shares), sampleSize)) }

// reweighted returns the points' shares under which the classes have the given ones.
func (d Domain) reweighted(classShares []float64) []float64 {
	masses, shares := classify.Masses(d.Classes, d.Shares, len(classShares)), make([]float64, len(d.Shares))
	for i, class := range d.Classes {
		shares[i] = d.Shares[i] * classShares[class] / masses[class]
	}
	return shares
}

// centeredOn returns the domain shifted to have the given mean.
func (d Domain) centeredOn(mean []float64) Domain {
	shift := space.Mean(d.Points, d.Shares)
	floats.Sub(shift, mean)
	d.Points = space.Scaler{Center: shift}.Apply(d.Points)
	return d
}
