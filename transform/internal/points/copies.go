package points

import "gonum.org/v1/gonum/stat/distuv"

// Copies finds the points of one side's domain that are copies of the other side's.
type Copies struct {
	own, other Lookup
	// chance is that of a point being in the other side, as points of few values can be.
	chance float64
	// sampled says that the other side is only a sample of its table, so few of that table's points can be found.
	sampled bool
}

// NewCopies takes the fitted points of both sides, and whether the other's are a sample.
func NewCopies(own, other Set, sampled bool) Copies {
	c := Copies{own: NewLookup(own.Matrix), other: NewLookup(other.Matrix), sampled: sampled}
	shared := 0
	for i := range own.Len() {
		if _, found := c.other.Find(own.Matrix.RawRowView(i)); found {
			shared++
		}
	}
	c.chance = float64(shared+1) / float64(own.Len()+2)
	return c
}

// Misplaced reports whether most of some distinct points are only in the other side, and chance cannot explain it.
// If that side is a sample, it goes by most of the points that are in either.
func (c Copies) Misplaced(p Set) bool {
	const never = 1e-6
	var distinct, copied, known float64
	seen := NewLookup(p.Matrix)
	for i := range p.Len() {
		point := p.Matrix.RawRowView(i)
		if first, _ := seen.Find(point); first < i {
			continue
		}
		distinct++
		_, inOwn := c.own.Find(point)
		_, inOther := c.other.Find(point)
		if inOther && !inOwn {
			copied++
		}
		if inOther || inOwn || !c.sampled {
			known++
		}
	}
	return copied > known/2 && (distuv.Binomial{N: distinct, P: c.chance}).Survival(copied-1) < never
}
