package regress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/points"
)

// Align returns the source and the target with each one's sites aligned, and those alignments.
func Align(source, target points.Set, coding space.Coding) (sides [2]points.Set, alignments [2]domains.Alignment, err error) {
	alignments[0], sides[0], err = domains.AlignBy(source, coding, func(source points.Set, sites [][]int, numbers []int) []space.Match {
		if len(source.Valued()) < 2*len(sites) {
			return domains.ByClass(source, sites, numbers, nil)
		}
		return alignByValue(source, sites, numbers)
	})
	if err == nil {
		alignments[1], sides[1], err = domains.AlignBy(target, coding, func(target points.Set, sites [][]int, _ []int) []space.Match {
			return alignBySource(sides[0], target, sites, coding)
		})
	}
	return sides, alignments, err
}

// alignByValue returns a match for each site of a source. Sites with
// other labels are bound to have other features, so each is compared with the rest given the label: by
// an analysis of covariance. A difference is undone as far as it is beyond chance.
func alignByValue(p points.Set, sites [][]int, numbers []int) []space.Match {
	matches := make([]space.Match, len(sites))
	observed, known := p.Observed(), make([]bool, p.Len())
	for _, i := range p.Valued() {
		known[i] = true
	}
	means, deviations := space.Moments(observed, p.Shares)
	for _, k := range numbers {
		unit, lines := cmp.Or(deviations[k], 1), make([]line, len(sites))
		for g, members := range sites {
			var x, y, weights []float64
			for _, i := range members {
				if value := observed.At(i, k); known[i] && !math.IsNaN(value) {
					x, y, weights = append(x, (value-means[k])/unit), append(y, p.Values[i]), append(weights, p.Shares[i])
				}
			}
			lines[g] = newLine(x, y, weights)
		}
		for g, to := range join(lines) {
			m := &matches[g]
			m.From, m.Stretch, m.To = append(m.From, means[k]+unit*lines[g].x), append(m.Stretch, to.stretch), append(m.To, means[k]+unit*to.mean)
		}
	}
	return matches
}

// line holds the moments of a feature x and the label y at one site.
type line struct{ mass, size, x, y, xx, xy, yy float64 }

func newLine(x, y, weights []float64) (l line) {
	if x == nil {
		return l
	}
	l.mass, l.x, l.y = rows.Sum(weights), stat.Mean(x, weights), stat.Mean(y, weights)
	l.size = l.mass * l.mass / kernel.Inner(weights, weights)
	for i, weight := range weights {
		dx, dy, share := x[i]-l.x, y[i]-l.y, weight/l.mass
		l.xx, l.xy, l.yy = l.xx+share*dx*dx, l.xy+share*dx*dy, l.yy+share*dy*dy
	}
	return l
}

// noise is the variance of the feature about the site's own line.
func (l line) noise() float64 { return max(l.xx-l.xy*l.xy/max(l.yy, 1e-300), 0) }

type placement struct{ mean, stretch float64 }

// join gives the sites one noise, and puts their means on one line, whose slope is that within them.
func join(lines []line) []placement {
	var all line
	var logNoise, noisy, noise float64
	for _, l := range lines {
		if l.size > 3 && l.noise() > 1e-12 {
			logNoise, noisy = logNoise+l.mass*math.Log(l.noise()), noisy+l.mass
		}
	}
	places := make([]placement, len(lines))
	for g, l := range lines {
		stretch := 1.0
		if l.size > 3 && l.noise() > 1e-12 {
			stretch = math.Exp(beyond(logNoise/noisy-math.Log(l.noise()), 4*2/(l.size-3)) / 2)
		}
		places[g].stretch, noise = stretch, noise+l.mass*l.noise()*stretch*stretch
		all = line{all.mass + l.mass, all.size + l.size, all.x + l.mass*l.x, all.y + l.mass*l.y, 0, all.xy + l.mass*l.xy*stretch, all.yy + l.mass*l.yy}
	}
	mass, spread := max(all.mass, 1e-300), max(all.yy, 1e-300)
	for g, l := range lines {
		apart := l.y - all.y/mass
		off := all.x/mass + all.xy/spread*apart - l.x
		places[g].mean = l.x
		if l.size > 0 {
			places[g].mean += beyond(off, noise/mass/l.size+noise*apart*apart/(all.size*spread))
		}
	}
	return places
}

// alignBySource returns a match for each site of a target, which has no labels to go by. Each site's Shift
// from the source is undone, and the mean of those shifts is put in its place.
func alignBySource(source, target points.Set, sites [][]int, coding space.Coding) []space.Match {
	// More of the source would tell little more about a site, and time would grow with the square of their number.
	const times, least = 10, 500
	present, order := rows.Where(sites, func(members []int) bool { return members != nil }), source.Shuffled()
	shifts, masses := make([]space.Match, len(present)), make([]float64, len(present))
	parallel.All(parallel.Workers(len(present)), len(present), func(_, k int) {
		own := sites[present[k]]
		chosen := slices.Sorted(slices.Values(order[:min(max(times*len(own), least), len(order))]))
		shifts[k] = NewShift(source.Subset(chosen), target.Subset(own), coding).Match
		masses[k] = rows.Sum(rows.Pick(target.Shares, own))
	})
	matches, mean := make([]space.Match, len(sites)), space.Blend(shifts, masses)
	for k, g := range present {
		matches[g] = mean.After(shifts[k].Inverse())
	}
	return matches
}
