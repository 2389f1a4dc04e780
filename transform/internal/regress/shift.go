package regress

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// These were chosen on the reference tasks of docs/figures.md, and on generated ones.
const (
	leastSize     = 0.15 // part of the source that must still count after reweighting
	noOverlap     = 0.1  // Bhattacharyya's coefficient of a column, below which no population explains it
	farthestValue = 5    // deviations, beyond which a value or a shift counts no more
	clearPile     = 0.2  // share of the rows on one value, in both tables, that halves what is undone of a column
	chance        = 5    // evidence of a faulty measurement that two samples of one table stay under
	dependence    = 40   // evidence that it takes to outweigh a difference in correlations, squared
)

const sampleSize = 3000 // points of a side; it bounds time

// Shift is how a target differs from a source.
type Shift struct {
	// Match undoes what is put down to measurement.
	Match space.Match
	// Within is true if reweighting the source explains nearly all of the difference.
	Within bool

	full  space.Match // undoes everything
	units []float64   // the source's deviations
}

// NewShift compares two sides that have shares. It weighs two accounts. In one the populations differ,
// and only what is left after reweighting the source is undone. In the other they are the same, and each
// column is given the target's mean and spread. That one takes over where something is left, and yet the
// columns go together as they did, which a change of population would hardly allow.
func NewShift(source, target points.Set, coding space.Coding) Shift {
	numbers := rows.Where(coding.Axes(source.Dim()), func(axis space.Axis) bool { return coding.At(axis.Feature).Number() })
	cloud := func(p points.Set) space.Cloud {
		c := p.Cloud()
		c.Points = space.Scaler{Coding: coding}.Apply(c.Points)
		return c
	}
	s := compare(cloud(source), cloud(target))
	for _, m := range []*space.Match{&s.Match, &s.full} {
		*m = space.Match{From: rows.Pick(m.From, numbers), Stretch: rows.Pick(m.Stretch, numbers), To: rows.Pick(m.To, numbers)}
	}
	s.units = rows.Pick(s.units, numbers)
	return s
}

func compare(x, y space.Cloud) Shift {
	columns := newColumns(x, y)
	s := Shift{Within: true}
	for _, c := range columns {
		s.full.From, s.units = append(s.full.From, c.mean), append(s.units, c.unit)
	}
	s.Match, s.full = identity(s.full.From), identity(s.full.From)
	measured := rows.Where(columns, func(c column) bool { return c.measured })
	x, y = x.Sample(sampleSize), y.Sample(sampleSize)
	if measured == nil || !space.Differ(x.Columns(measured), y.Columns(measured)) {
		return s
	}
	means, deviations := space.Moments(x.Points, reweight(x, y, columns))
	sampled, _ := space.Moments(x.Points, x.Shares)
	left, evidence, unexplained := make([]float64, len(measured)), 0.0, 0.0
	cautious := identity(s.full.From)
	for at, k := range measured {
		c := columns[k]
		explained := (means[k] - sampled[k]) / c.unit
		rest, wider := c.gap-explained, c.logStretch(deviations[k])
		// A spread is only changed by a factor that no population would give, or in a column out of reach.
		stretch := math.Exp(wider * (1 - c.reach*(1-c.free*(1-math.Exp(-math.Pow(wider, 4))))))
		left[at] = c.reach * min(max(rest, -farthestValue), farthestValue)
		cautious.Stretch[k], cautious.To[k] = stretch, c.mean+c.unit*(explained*(1-stretch)+rest-left[at])
		s.full.Stretch[k], s.full.To[k] = math.Exp(c.logStretch(c.deviation)), c.targetMean
		evidence += (c.reach*c.widening() + 100*(1-c.reach)) / float64(len(measured))
		unexplained += (rest*rest + max(wider, 0)*max(wider, 0)) / float64(len(measured))
	}
	x, y = x.Columns(measured), y.Columns(measured)
	fault, distance := newAxes(x).across(left)
	for at, k := range measured {
		cautious.To[k] += columns[k].unit * columns[k].free * fault[at]
	}
	evidence += distance / (1/x.Size() + 1/y.Size())
	otherwise := max(space.CorrelationGap(x.WithGapsOf(y), y.WithGapsOf(x))-1, 0)
	odds := evidence / (chance + dependence*otherwise*otherwise)
	part := min(max(0.5+math.Log2(odds)/4, 0), 1)
	part *= part * (3 - 2*part) // It goes smoothly from 0 at odds of 1/4 to 1 at 4.
	s.Match = space.Blend([]space.Match{cautious, s.full}, []float64{1 - part, part})
	s.Within = unexplained < 0.02 && s.Undone() < 0.1
	return s
}

// Undone returns the part of the difference in means and spreads that the Match undoes, from 0 to 1.
func (s Shift) Undone() float64 {
	distance := func(a, b space.Match) (sum float64) {
		for k, unit := range s.units {
			sum = math.Hypot(sum, math.Hypot((a.To[k]-b.To[k])/unit, math.Log(a.Stretch[k]/b.Stretch[k])))
		}
		return sum
	}
	undone := distance(identity(s.full.From), s.Match)
	return undone / max(undone+distance(s.Match, s.full), 1e-300)
}

func identity(center []float64) space.Match {
	return space.Match{From: center, Stretch: slices.Repeat([]float64{1}, len(center)), To: slices.Clone(center)}
}
