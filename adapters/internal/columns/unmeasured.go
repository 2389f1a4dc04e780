package columns

import (
	"math"

	"github.com/go-otari/otari/transform"
)

// Constant is a feature that a side did not measure, and the value that stands in all its rows.
type Constant struct {
	Side    transform.Side
	Feature int
	Value   float64
}

// constant returns the one value in a column, if it is no accident that there is no other, given the other table.
func constant(own, other []float64) (value float64, ok bool) {
	var equal, others, both float64
	for _, v := range own {
		if math.IsNaN(v) {
			continue
		} else if equal > 0 && v != value {
			return 0, false
		}
		value, equal = v, equal+1
	}
	for _, v := range other {
		if v == value {
			both++
		} else if !math.IsNaN(v) {
			others++
		}
	}
	// Rows may be alike for other reasons than chance, so it takes at least six.
	usual := max((equal+both)/(equal+both+others), 0.1)
	return value, math.Pow(usual, equal-1) < rare && equal > 1
}
