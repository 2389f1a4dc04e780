//go:build !linux

package pages

import "math"

// Total returns infinity, since these systems grow their swap space as needed.
func Total() float64 { return math.Inf(1) }
