package columns

import (
	"math"
	"slices"
)

// codes holds the numbers that programs and people write for no value, also as a float32 has them.
var codes = func() map[float64]bool {
	list := []float64{
		-1, -9, -77, -88, -97, -98, -100, -200, -1000, -10000, -999.25, 1<<16 - 1, 1<<32 - 1, -1 << 15, -1 << 31,
	}
	signed := []float64{1<<15 - 1, 1<<31 - 1, 1e20, 1e30, 9.96921e36, 3.4028235e38, math.MaxFloat64}
	for nines := 99.0; nines < 1e12; nines = 10*nines + 9 {
		ones := (10*nines + 9) / 9
		signed = append(signed, nines, (10*nines+9)/10, (100*nines+99)/100, 10*nines+8, 10*nines+7, 8*ones, 7*ones)
	}
	for _, code := range signed {
		list = append(list, code, -code)
	}
	all := map[float64]bool{}
	for _, code := range list {
		if all[code] = true; hasFraction(code) || math.Abs(code) > 1e15 {
			all[float64(float32(code))] = true
		}
	}
	return all
}()

func isCode(value float64) bool { return (value <= -1 || value >= 99) && codes[value] }

// Range tells the measurements in a column from the numbers that stand for none. The zero value takes all for
// measurements.
type Range struct {
	// These describe the measurements of both tables.
	Low, High, Count, Step float64
	// Beyond these a number is wild, if they differ.
	Least, Most float64
	// Found lists the codes and the wild numbers that the tables had, and Means has each side's mean without them.
	Found []float64
	Means [2]float64
}

// IsCode reports whether a number stands for no value. It must be one of the usual codes, and far from all
// measurements. That takes less if no measurement is negative, and more if there are few of them.
func (r *Range) IsCode(value float64) bool {
	span, distance := r.High-r.Low, max(r.Low-value, value-r.High)
	if !(distance > 0) || r.Count == 0 || !isCode(value) {
		return false
	}
	spans := 3 + 10/r.Count
	if value < 0 && r.Low >= 0 {
		if value <= -999 && math.Mod(value, 10) != 0 {
			return true
		}
		spans = 0.2 + 10/r.Count
	}
	return span > 0 && distance > max(spans*span, 2*r.Step)
}

// IsGap reports whether a number is a code, or one of the wild numbers that were found.
func (r *Range) IsGap(value float64) bool { return r.IsCode(value) || slices.Contains(r.Found, value) }

// IsWild reports whether a number is too far from all others to be believed.
func (r *Range) IsWild(value float64) bool {
	return r.Least < r.Most && (value < r.Least || value > r.Most)
}

// widened returns the range with room for another's measurements. Where it had no bounds, it gets none.
func (r Range) widened(other Range) Range {
	r.Low, r.High, r.Found = min(r.Low, other.Low), max(r.High, other.High), other.Found
	if r.Least < r.Most {
		r.Least, r.Most = min(r.Least, other.Least, r.Low), max(r.Most, other.Most, r.High)
	}
	return r
}

// newRange takes a column in each table, or nil where one lacks it. It looks for wild numbers only if asked to.
func newRange(tables [2][]float64, wild bool) Range {
	r := Range{Low: math.Inf(1), High: math.Inf(-1)}
	if wild {
		r.Least, r.Most = fences(tables)
	}
	var (
		doubtful     [2][]float64
		some         []float64 // of the distinct measurements
		counts, sums [2]float64
	)
	for side, values := range tables {
		for _, value := range values {
			if !(value >= r.Low && value <= r.High) {
				if !(math.Abs(value) <= math.MaxFloat64) {
					continue
				} else if isCode(value) || r.IsWild(value) {
					doubtful[side] = append(doubtful[side], value)
					continue
				}
				r.Low, r.High = min(r.Low, value), max(r.High, value)
			}
			counts[side], sums[side] = counts[side]+1, sums[side]+value
			if len(some) < few && counts[side] < 500 && !slices.Contains(some, value) {
				some = append(some, value)
			}
		}
	}
	r.Count, r.Step = counts[0]+counts[1], (r.High-r.Low)/float64(max(len(some)-1, 1))
	for side, values := range doubtful {
		for _, value := range values {
			if !r.IsCode(value) && !r.IsWild(value) {
				counts[side], sums[side] = counts[side]+1, sums[side]+value
			} else if !slices.Contains(r.Found, value) {
				r.Found = append(r.Found, value)
			}
		}
		if r.Means[side] = sums[side] / counts[side]; counts[side] == 0 {
			r.Means[side] = (r.Low + r.High) / 2
		}
	}
	if size := r.Step + r.Most - r.Least + r.Means[0] + r.Means[1]; math.IsNaN(size) || math.IsInf(size, 0) {
		return Range{} // There are no measurements, or they overflow.
	}
	slices.Sort(r.Found)
	return r
}

// fences returns the bounds of the numbers that could be measurements in either table. A table's bulk takes in one
// outlier after another, as long as the gap to the next is within its slack. That grows with the square of its
// width, so a heavy tail is taken in whole, and it is wider if there are few values to judge by.
func fences(tables [2][]float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	judged := false
	for _, byRow := range tables {
		values := newProfile(byRow, func(value float64) bool { return !isCode(value) }).values
		distinct := slices.Compact(slices.Clone(values))
		if len(values) == 0 {
			continue
		}
		i, j, slack := 0, len(values)-1, 0.0
		if last := len(distinct) - 1; last >= 2 && len(values) >= 5 {
			lower, upper := last/4, 3*last/4
			middle := min(distinct[upper]-distinct[lower], distinct[last-lower]-distinct[last-upper])
			i, j, judged = 1+j/100, j-1-j/100, true
			for grown := true; grown; {
				width := max(values[j]-values[i], middle)
				slack, grown = width*(width/middle)*(0.5+100/float64(len(distinct))), false
				if i > 0 && values[i]-values[i-1] <= slack {
					i, grown = i-1, true
				}
				if j < len(values)-1 && values[j+1]-values[j] <= slack {
					j, grown = j+1, true
				}
			}
		}
		least, most = min(least, values[i]-slack), max(most, values[j]+slack)
	}
	if !judged {
		return 0, 0
	}
	return least, most
}
