package space

import (
	"math"
)

// asinh is within 1e-14 of math.Asinh, in relative terms, and several times as fast. Scaling a wide
// table is little else. It takes any size beyond 1e300 for that.
func asinh(x float64) float64 {
	size, s := math.Abs(x), x*x
	switch {
	case size < 1.0/32: // Taylor's series
		return x + x*s*(-1.0/6+s*(3.0/40+s*(-5.0/112+s*(35.0/1152))))
	case !(size < 1e100):
		return math.Asinh(min(max(x, -1e300), 1e300))
	}
	// The logarithm of 2^exponent · step · (1 + r), where r is under 1/256.
	bits := math.Float64bits(size + math.Sqrt(s+1))
	exponent, step := float64(int64(bits>>52)-1023), &logSteps[byte(bits>>44)]
	r := float64(int64(bits&(1<<44-1))) * step.unit
	return math.Copysign(exponent*math.Ln2+step.log+r+r*r*(-1.0/2+r*(1.0/3+r*(-1.0/4+r*(1.0/5-r*(1.0/6))))), x)
}

// logSteps divides the numbers from 1 to 2. A step has its logarithm, and the last bit as a part of it.
var logSteps = func() (steps [256]struct{ log, unit float64 }) {
	for k := range steps {
		step := 1 + float64(k)/256
		steps[k].log, steps[k].unit = math.Log(step), 0x1p-52/step
	}
	return steps
}()
