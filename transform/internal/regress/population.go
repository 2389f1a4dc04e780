package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/lbfgs"
)

// reweight returns shares of the source in proportion to exp(l·x + m·x²), which bring its means and
// spreads toward the target's for as long as enough of its points still count.
func reweight(x, y space.Cloud, columns []column) []float64 {
	features, goal := powers(x, columns), space.Mean(powers(y, columns), y.Shares)
	own := space.Mean(features, x.Shares)
	space.Fill(features, own)
	for k := range goal {
		goal[k] = own[k] + columns[k/2].reach*(goal[k]-own[k])
	}
	// tilted also returns the logarithm of what the shares were divided by.
	tilted := func(slopes []float64) (space.Cloud, float64) {
		shares := make([]float64, len(x.Shares))
		for i, share := range x.Shares {
			shares[i] = math.Log(share) + kernel.Inner(features.RawRowView(i), slopes)
		}
		total := floats.LogSumExp(shares)
		for i := range shares {
			shares[i] = math.Exp(shares[i] - total)
		}
		return space.Cloud{Points: features, Shares: shares}, total
	}
	enough := func(slopes []float64) bool {
		c, _ := tilted(slopes)
		return c.Size() >= leastSize*x.Size()
	}
	slopes := make([]float64, len(goal))
	for penalty := 1000.0; penalty > 0.002; penalty /= 3 {
		next := lbfgs.Minimize(slopes, 1e-7, func(slopes []float64) (float64, []float64) {
			c, total := tilted(slopes)
			gradient := space.Mean(features, c.Shares)
			floats.Sub(gradient, goal)
			floats.AddScaled(gradient, penalty, slopes)
			return total - kernel.Inner(slopes, goal) + penalty*kernel.Inner(slopes, slopes)/2, gradient
		})
		if !enough(next) {
			slopes = farthest(slopes, next, enough)
			break
		}
		slopes = next
	}
	c, _ := tilted(slopes)
	return c.Shares
}

// powers returns the standardized value of each cell, within bounds, and half its square.
func powers(c space.Cloud, columns []column) *mat.Dense {
	table := mat.NewDense(len(c.Shares), 2*len(columns), nil)
	for i := range c.Shares {
		row := table.RawRowView(i)
		for k, value := range c.Points.RawRowView(i) {
			z := min(max((value-columns[k].mean)/columns[k].unit, -farthestValue), farthestValue)
			row[2*k], row[2*k+1] = columns[k].reach*z, columns[k].reach*z*z/2
		}
	}
	return table
}

// farthest returns the last point that is allowed on the way from one that is to one that is not.
func farthest(from, to []float64, allowed func([]float64) bool) []float64 {
	for range 20 {
		middle := floats.AddTo(make([]float64, len(from)), from, to)
		floats.Scale(0.5, middle)
		if allowed(middle) {
			from = middle
		} else {
			to = middle
		}
	}
	return from
}

// axes are the principal ones of the standardized source. The last variance is that of each of the
// directions that the basis leaves out.
type axes struct {
	basis             *mat.Dense
	variances, counts []float64
}

func newAxes(c space.Cloud) axes {
	const most, least = 64, 1e-6
	a, rest := axes{}, float64(c.Points.RawMatrix().Cols)
	c = c.Standardized()
	_, deviations := space.Moments(c.Points, c.Shares)
	a.basis, a.variances = c.Axes(min(max(int(c.Size()/2), 1), most))
	for k := range a.variances {
		a.counts = append(a.counts, math.Round(floats.Norm(a.basis.RawRowView(k), 2))) // Beyond the rank, rows are 0.
		rest -= a.counts[k]
	}
	a.variances = append(a.variances, max(kernel.Inner(deviations, deviations)-rows.Sum(a.variances), 0)/max(rest, 1))
	a.counts = append(a.counts, rest)
	floats.AddConst(least, a.variances)
	return a
}

// across returns the part of a shift that does not follow the directions in which the points vary, and
// its mean square in deviations along the axes. A population that reaches beyond the source still moves in
// those directions, whereas columns go wrong each by itself. So the shift is taken for the sum of two normal
// ones, with the source's correlations and with none, and the ratio of their sizes is averaged out.
func (a axes) across(shift []float64) (part []float64, distance float64) {
	last, dim := len(a.variances)-1, float64(len(shift))
	along, part := make([]float64, last+1), slices.Clone(shift)
	for k := range last {
		along[k] = kernel.Inner(shift, a.basis.RawRowView(k))
		floats.AddScaled(part, -along[k], a.basis.RawRowView(k))
	}
	along[last] = floats.Norm(part, 2)
	var ratios, logs []float64
	for power := -3.0; power <= 3; power += 0.5 {
		ratio, volume, squares := math.Pow(10, power), 0.0, 1e-300
		for k, variance := range a.variances {
			volume, squares = volume+a.counts[k]*math.Log1p(ratio*variance), squares+along[k]*along[k]/(1+ratio*variance)
		}
		ratios, logs = append(ratios, ratio), append(logs, -(volume+dim*math.Log(squares))/2)
	}
	total := floats.LogSumExp(logs)
	for k := last; k >= 0; k-- {
		kept := 0.0
		for r, ratio := range ratios {
			kept += math.Exp(logs[r]-total) / (1 + ratio*a.variances[k])
		}
		if k == last {
			floats.Scale(kept, part)
		} else {
			floats.AddScaled(part, kept*along[k], a.basis.RawRowView(k))
		}
		distance += kept * kept * along[k] * along[k] / a.variances[k] / dim
	}
	return part, distance
}
