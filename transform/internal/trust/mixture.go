package trust

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// These are the trusts up to which no point moves, and from which all do. They were chosen on the reference tasks.
const still, moving = 0.25, 0.5

// Mixture joins inferred probabilities to the ordinary model's. The zero value takes only the inferred ones.
type Mixture struct {
	// Trusts has one for each domain of the target, or one for all.
	Trusts []float64
	// Factors weigh the ordinary model's classes so that they have known shares. They may be nil.
	Factors []float64
	// Probabilities keep a part Reliability of their departure from the class shares in Prior.
	Reliability float64
	Prior       []float64
}

// New returns a mixture that has yet to be given its Trusts. It takes the source's class shares, and the ordinary
// model's reliability and its probabilities for weighted points. The points' known class shares may be nil.
func New(shares []float64, reliability float64, ordinary *mat.Dense, weights, known []float64) Mixture {
	if known == nil {
		return Mixture{Reliability: reliability, Prior: shares}
	}
	return Mixture{Reliability: reliability, Prior: known, Factors: classify.Rescale(mat.DenseCopyOf(ordinary), weights, known)}
}

// Temper draws a table of probabilities toward the prior, and returns it.
func (m Mixture) Temper(table *mat.Dense) *mat.Dense {
	for row := range slices.Chunk(table.RawMatrix().Data, len(m.Prior)) {
		floats.Scale(m.Reliability, row)
		floats.AddScaled(row, 1-m.Reliability, m.Prior)
	}
	return table
}

// start returns what the mixture makes of the ordinary model's probabilities.
func (m Mixture) start(ordinary *mat.Dense) *mat.Dense {
	table := mat.DenseCopyOf(ordinary)
	if m.Factors != nil {
		classify.Weigh(classify.Lift(table), m.Factors)
	}
	return m.Temper(table)
}

// Mix returns the probabilities of some points, given the two tables.
func (m Mixture) Mix(p points.Set, inferred, ordinary *mat.Dense) *mat.Dense {
	table := m.start(ordinary)
	for j := range p.Len() {
		trust := m.Of(p, j)
		floats.Scale(1-trust, table.RawRowView(j))
		floats.AddScaled(table.RawRowView(j), trust, inferred.RawRowView(j))
	}
	return table
}

// Of returns the trust at one of the target's points, fitted or new.
func (m Mixture) Of(p points.Set, j int) float64 {
	switch len(m.Trusts) {
	case 0:
		return 1
	case 1:
		return m.Trusts[0]
	}
	return m.Trusts[p.Domains[j]]
}

// Overall returns the mean trust over a target, and the part of the source that is to move. That goes by the
// domain that has shifted most, since the source is mapped into the units that all of them share.
func (m Mixture) Overall(target points.Set) (trust, moved float64) {
	var total float64
	for _, j := range target.Weighted() {
		trust, total = trust+target.Shares[j]*m.Of(target, j), total+target.Shares[j]
		moved = max(moved, Moving(m.Of(target, j)))
	}
	return trust / total, moved
}

// Moving returns the part of the points that move under a trust.
func Moving(trust float64) float64 { return ramp(trust, still, moving) }

// ramp rises from 0 at one value to 1 at another.
func ramp(value, from, to float64) float64 { return min(max((value-from)/(to-from), 0), 1) }
