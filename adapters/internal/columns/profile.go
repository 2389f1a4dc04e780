package columns

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// rare is the chance below which a pattern in a column counts as no accident. Tables have hundreds of columns.
const rare = 1e-4

// profile describes the numbers that a column has in one table.
type profile struct {
	values    []float64 // in order of size, without gaps and codes
	distinct  int
	step      float64 // the largest whole number that divides all their differences, or 0 if any has a fraction
	monotonic bool    // They vary, and the rows are in their order.
}

func newProfile(byRow []float64, keep func(float64) bool) profile {
	p := profile{values: make([]float64, 0, len(byRow))}
	for _, value := range byRow {
		if math.Abs(value) <= math.MaxFloat64 && keep(value) {
			p.values = append(p.values, value)
		}
	}
	p.monotonic = slices.IsSorted(p.values)
	slices.Reverse(p.values)
	p.monotonic = p.monotonic || slices.IsSorted(p.values)
	slices.Sort(p.values)
	whole := !slices.ContainsFunc(p.values, hasFraction)
	for i, value := range p.values {
		if i > 0 && value == p.values[i-1] {
			continue
		}
		p.distinct++
		for rest := value - p.values[max(i-1, 0)]; whole && rest >= 1 && p.step != 1; {
			p.step, rest = rest, math.Mod(p.step, rest)
		}
	}
	if whole {
		p.step = max(p.step, 1)
	}
	p.monotonic = p.monotonic && p.distinct > 1
	return p
}

func hasFraction(value float64) bool { return value > math.Floor(value) }

func (p profile) low() float64  { return p.values[0] }
func (p profile) high() float64 { return p.values[len(p.values)-1] }
func (p profile) whole() bool   { return p.step > 0 }
func (p profile) unique() bool  { return p.distinct == len(p.values) }

// span returns the width of the range, in which each whole number takes a step.
func (p profile) span() float64 { return p.high() - p.low() + p.step }

// room returns how many steps the range of whole numbers has for each one that occurs.
func (p profile) room() float64 { return p.span() / p.step / float64(p.distinct) }

// evenness returns the logarithm of the odds against whole numbers that are drawn from their range coinciding as
// seldom as these do. No distribution has fewer coincidences than the uniform one.
func (p profile) evenness() float64 {
	if !p.whole() {
		return 0
	}
	count := float64(len(p.values))
	pairs, run, expected := 0.0, 0.0, count*(count-1)/2*p.step/p.span()
	for i := 1; i < len(p.values); i++ {
		if run++; p.values[i] != p.values[i-1] {
			run = 0
		}
		pairs += run
	}
	if pairs >= expected {
		return 0
	}
	return expected - pairs + pairs*math.Log(max(pairs, 1)/expected)
}

// flatness returns the logarithm of the odds that the values fill their range evenly, against a bell curve. It is
// −∞ if they plainly have clusters.
func (p profile) flatness() float64 {
	const kolmogorov = 2.5 // Its test's bound, for a chance of about 1e-5.
	if p.distinct < 3 || len(p.values) < few {
		return 0
	}
	for i, value := range p.values {
		below, share := (value-p.low()+p.step/2)/p.span(), (float64(i)+0.5)/float64(len(p.values))
		if math.Abs(below-share) > kolmogorov/math.Sqrt(float64(p.distinct)) {
			return math.Inf(-1)
		}
	}
	bell := math.Sqrt(2*math.Pi*math.E) * stat.PopStdDev(p.values, nil)
	return float64(len(p.values)) * math.Log(bell/p.span())
}
