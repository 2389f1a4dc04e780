package kernel

import "math"

// These kernels work on whole rows in float32, for entropic sweeps that need only
// five digits. A level here is a power of two.

// Lower levels are raised to the least, whose mass is lost in any sum. Higher ones would overflow a sum.
const minSingleLevel, maxSingleLevel = -60, 40

func singlePart(n int) int { return 2 * widestPart(n/2) }

// Narrow sets dst[j] to scale·((cost[j] − (offset + coarse[j])) − fine[j]), computed
// in float64, and returns the largest.
func Narrow(dst []float32, cost, coarse, fine []float64, offset, scale float64) float32 {
	n := len(dst)
	cost, coarse, fine = cost[:n], coarse[:n], fine[:n]
	k := singlePart(n)
	top := narrowGo(dst[k:], cost[k:], coarse[k:], fine[k:], offset, scale)
	if k > 0 && useAVX512 {
		top = max(top, narrowAVX512(dst[:k], cost, coarse, fine, offset, scale))
	} else if k > 0 {
		top = max(top, narrowVector(dst[:k], cost, coarse, fine, offset, scale))
	}
	return top
}

func narrowGo(dst []float32, cost, coarse, fine []float64, offset, scale float64) float32 {
	top := float32(math.Inf(-1))
	cost, coarse, fine = cost[:len(dst)], coarse[:len(dst)], fine[:len(dst)]
	for j := range dst {
		if dst[j] = float32(scale * ((cost[j] - (offset + coarse[j])) - fine[j])); dst[j] > top {
			top = dst[j]
		}
	}
	return top
}

// Powers sets dst[j] to 2^v, where v = slope·(levels[j] − top) ≤ 0, and returns the
// sums of 2^v, v·2^v and v²·2^v.
func Powers(dst, levels []float32, top, slope float32) (sum, first, second float64) {
	levels = levels[:len(dst)]
	k := singlePart(len(dst))
	sum, first, second = powersGo(dst[k:], levels[k:], top, slope)
	// Short runs keep the rounding of the float32 sums small.
	const run = 4096
	for from := 0; from < k; from += run {
		var sums [3]float32
		if part := dst[from:min(from+run, k)]; useAVX512 {
			powersAVX512(&sums, part, levels[from:], top, slope)
		} else {
			powersVector(&sums, part, levels[from:], top, slope)
		}
		sum, first, second = sum+float64(sums[0]), first+float64(sums[1]), second+float64(sums[2])
	}
	return sum, first, second
}

func powersGo(dst, levels []float32, top, slope float32) (sum, first, second float64) {
	for j, level := range levels[:len(dst)] {
		v := float64(slope * (level - top))
		if !(v > minSingleLevel) {
			v = minSingleLevel
		}
		power := singlePower(v)
		dst[j] = float32(power)
		moment := power * v
		sum, first, second = sum+power, first+moment, second+moment*v
	}
	return sum, first, second
}

// Spread adds powers[j]·(base + tilt·levels[j]) to mass[j], and powers[j]·weight to
// curvature[j]. Levels below floor count as floor.
func Spread(mass, curvature, powers, levels []float32, floor, base, tilt, weight float32) {
	n := len(mass)
	curvature, powers, levels = curvature[:n], powers[:n], levels[:n]
	k := singlePart(n)
	if k > 0 && useAVX512 {
		spreadAVX512(mass[:k], curvature, powers, levels, floor, base, tilt, weight)
	} else if k > 0 {
		spreadVector(mass[:k], curvature, powers, levels, floor, base, tilt, weight)
	}
	spreadGo(mass[k:], curvature[k:], powers[k:], levels[k:], floor, base, tilt, weight)
}

func spreadGo(mass, curvature, powers, levels []float32, floor, base, tilt, weight float32) {
	mass, curvature, levels = mass[:len(powers)], curvature[:len(powers)], levels[:len(powers)]
	for j, power := range powers {
		level := levels[j]
		if level < floor {
			level = floor
		}
		mass[j] += power * (base + tilt*level)
		curvature[j] += power * weight
	}
}

// Above fills dst with the j at which scale·powers[j] reaches threshold[j], and
// returns that part.
func Above(dst []int32, powers, threshold []float32, scale float32) []int32 {
	n := len(powers)
	dst, threshold = dst[:n], threshold[:n]
	k, kept := singlePart(n), 0
	if k > 0 && useAVX512 {
		kept = aboveAVX512(dst, powers[:k], threshold, scale)
	} else if k > 0 {
		kept = aboveVector(dst, powers[:k], threshold, scale)
	}
	return aboveGo(k, dst[:kept], powers, threshold, scale)
}

func aboveGo(first int, dst []int32, powers, threshold []float32, scale float32) []int32 {
	threshold = threshold[first:len(powers)]
	for j, power := range powers[first:][:len(threshold)] {
		if scale*power >= threshold[j] {
			dst = append(dst, int32(first+j))
		}
	}
	return dst
}
