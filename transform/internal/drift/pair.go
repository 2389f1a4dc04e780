package drift

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/wording"
)

// pair is one feature in both tables.
type pair struct {
	fitted, fresh column
	category      bool
	rows          int     // of the fresh one
	bound         float64 // the logarithm of the odds that one test has to show
}

// differ reports whether a share of the fitted rows and one of the fresh rows do, as the most telling of some tests.
func (p pair) differ(before, after float64, tests int) bool {
	before, after = min(max(before, 0), 1), min(max(after, 0), 1)
	if 2*math.Abs(math.Asin(math.Sqrt(before))-math.Asin(math.Sqrt(after))) <= leastEffect {
		return false
	}
	// By Chernoff's bound these are the odds against chance, also for rare values, where χ² fails.
	pooled := (p.fitted.size*before + p.fresh.size*after) / (p.fitted.size + p.fresh.size)
	divergence := func(share float64) float64 {
		return stat.KullbackLeibler([]float64{share, 1 - share}, []float64{pooled, 1 - pooled})
	}
	return p.fitted.size*divergence(before)+p.fresh.size*divergence(after) > p.bound+math.Log(2*float64(tests))
}

// change returns the feature's, whose Kind is empty if there is none.
func (p pair) change() Change {
	old, now := p.fitted, p.fresh
	gaps := Change{}
	if now.gaps > old.gaps && p.differ(old.gaps, now.gaps, 1) {
		gaps = Change{Kind: wording.MoreGaps, Size: now.gaps - old.gaps, Broken: now.gaps > 0.5}
	}
	if old.values == nil || now.values == nil || gaps.Broken {
		return gaps
	}
	p.fitted.size, p.fresh.size = old.size*(1-old.gaps), now.size*(1-now.gaps)
	compare := p.changeOfNumber
	if p.category {
		compare = p.changeOfCategory
	}
	change := compare(merge(old, now, p.category))
	constant := len(now.values) == 1 && len(old.values) > 1 && p.rows >= fewRows
	switch {
	case constant && change.Kind != "" && change.Kind != wording.NewLevels: // All new levels have one number.
		change.Kind, change.Broken = wording.Dead, true
	case gaps.Size > change.Size && !change.Broken:
		return gaps
	}
	return change
}

const (
	fewRows   = 5    // are too few to show the form of a change
	fewStrays = 0.01 // of the rows, since a real table has a wild cell now and then
)

func (p pair) changeOfCategory(steps []step) Change {
	var unseen, single, distance float64
	moved := false
	for _, s := range steps {
		if s.fitted == 0 {
			unseen += s.fresh
		}
		distance += math.Abs(s.fitted-s.fresh) / 2
		moved = moved || s.fitted > 0 && p.differ(s.fitted, s.fresh, len(steps))
	}
	// As many rows have a new level by chance as there are fitted ones whose level no other has (Good and Turing).
	for _, share := range p.fitted.shares {
		if share*p.fitted.size < 1.5 {
			single += share
		}
	}
	switch {
	case unseen > single && p.differ(single, unseen, 1):
		return Change{Kind: wording.NewLevels, Size: unseen, Broken: unseen > 0.5+single/2}
	case moved:
		return Change{Kind: wording.Moved, Size: distance}
	}
	return Change{}
}

func (p pair) changeOfNumber(steps []step) Change {
	var strays float64
	low, high := p.fitted.fences()
	for _, s := range steps {
		if s.value < low || s.value > high {
			strays += s.fresh
		}
	}
	distance, moved := p.distance(steps)
	pile := p.pile(steps)
	if !moved && strays < fewStrays && pile == 0 {
		return Change{}
	}
	if factor := p.unit(distance); factor != 0 {
		return Change{Kind: wording.Unit, Size: distance, Factor: factor, Broken: true}
	}
	if pile > 0 {
		return Change{Kind: wording.Stuck, Size: pile, Broken: true}
	}
	// Strays beside rows that are as they were are faults. Where all rows have gone, they may just have shifted.
	steps = slices.DeleteFunc(steps, func(s step) bool { return s.value < low || s.value > high })
	for at := range steps {
		steps[at].fresh /= 1 - strays
	}
	if strays > 0.5 {
		return Change{Kind: wording.Strays, Size: strays, Broken: p.rows < fewRows}
	} else if _, others := p.distance(steps); strays >= fewStrays && !others {
		return Change{Kind: wording.Strays, Size: strays, Broken: p.differ(0, strays, 1)}
	}
	return Change{Kind: wording.Moved, Size: distance}
}

// distance returns that of Kolmogorov and Smirnov, and whether the shares below any value differ. That sees the tails
// too.
func (p pair) distance(steps []step) (distance float64, moved bool) {
	const independent = 30 // Neighboring values make nearly the same test.
	var before, after float64
	for _, s := range steps {
		before, after = before+s.fitted, after+s.fresh
		distance = max(distance, math.Abs(before-after))
		moved = moved || p.differ(before, after, min(len(steps), independent))
	}
	return distance, moved
}

// unit returns the factor, a power of 10 or of 60, that explains a distance, or else 0.
func (p pair) unit(distance float64) (best float64) {
	logarithm := p.fresh.magnitude() - p.fitted.magnitude()
	for _, base := range []float64{10, 60} {
		power := math.Round(logarithm / math.Log(base))
		if power == 0 || math.IsNaN(power) || p.rows < fewRows {
			continue
		}
		factor := math.Pow(base, power)
		rest, moved := p.distance(merge(p.fitted, p.fresh.times(1/factor), false))
		// Beyond the first power, it may come on top of a drift.
		if !moved && rest < distance/2 || math.Abs(power) > 1 && rest < distance*2/3 {
			best, distance = factor, 1.5*rest // A power of 60 has to do better.
		}
	}
	return best
}

// pile returns the share of a value on which a column of many is stuck, or else 0.
func (p pair) pile(steps []step) float64 {
	const many, times = 20, 3
	var s, next step // with the largest gains
	gain := func(s step) float64 { return s.fresh - s.fitted }
	for _, other := range steps {
		if gain(other) > gain(s) {
			s, next = other, s
		} else if gain(other) > gain(next) {
			next = other
		}
	}
	stands := gain(s) > times*max(gain(next), times*s.fitted) && s.fresh*float64(p.rows) >= fewRows
	if stands && len(p.fitted.values) > many && p.differ(s.fitted, s.fresh, len(steps)) {
		return gain(s)
	}
	return 0
}
