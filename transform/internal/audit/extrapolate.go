package audit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// errorModel takes each of our errors for a multiple of the gap between the two predictions, plus noise. The noise's
// variance is in proportion to a floor plus the row's size.
type errorModel struct {
	floor, slope, variance float64
	information            float64 // about the slope, over the variance
	loss                   float64 // twice the negative log-likelihood
}

// newErrorModel fits one to the labeled rows.
func newErrorModel(offs, gaps, sizes []float64, floor float64) errorModel {
	m, count := errorModel{floor: floor}, float64(len(offs))
	offs, gaps = slices.Clone(offs), slices.Clone(gaps)
	for i, size := range sizes {
		deviation := math.Sqrt(floor + size)
		offs[i], gaps[i], m.loss = offs[i]/deviation, gaps[i]/deviation, m.loss+2*math.Log(deviation)
	}
	m.information = max(floats.Dot(gaps, gaps), 1e-300)
	m.slope = floats.Dot(gaps, offs) / m.information
	floats.AddScaled(offs, -m.slope, gaps)
	m.variance = floats.Dot(offs, offs) / (count - 1)
	m.loss += count * math.Log(m.variance)
	return m
}

// extrapolated returns an interval for the fall of the RMSE that allows for the rows which a sample tends to miss. With
// a skewed label a few large ones decide it, and the predictions show which those are.
func (b Batch) extrapolated(population, labeled []int) (low, high float64) {
	gap := func(i int) float64 { return b.Theirs[i] - b.Ours[i] }
	var meanGap, meanOurs float64 // of their squares
	for _, i := range population {
		meanGap, meanOurs = meanGap+b.Shares[i]*gap(i)*gap(i), meanOurs+b.Shares[i]*b.Ours[i]*b.Ours[i]
	}
	size := func(i int) float64 {
		return b.Ours[i]*b.Ours[i]/max(meanOurs, 1e-300) + max(gap(i)*gap(i)/meanGap-1, 0)
	}
	var (
		offs, gaps, sizes []float64
		ours, cross       float64 // the means of our squared errors, and of their products with the gaps
	)
	for _, i := range labeled {
		off := b.Ours[i] - b.Truth[i]
		offs, gaps, sizes = append(offs, off), append(gaps, gap(i)), append(sizes, size(i))
		ours, cross = ours+b.Shares[i]*off*off, cross+b.Shares[i]*off*gap(i)
	}
	m := newErrorModel(offs, gaps, sizes, 0.03)
	for _, floor := range []float64{0.3, 3} {
		if other := newErrorModel(offs, gaps, sizes, floor); other.loss < m.loss {
			m = other
		}
	}
	var rest, noise, spread float64
	for _, i := range slices.DeleteFunc(slices.Clone(population), b.known) {
		share, square, own := b.Shares[i], gap(i)*gap(i), m.floor+size(i)
		rest, noise, spread = rest+share*square, noise+share*own, spread+share*share*square*own
	}
	// A few labels seldom include the largest errors, so the variance may well be larger than theirs.
	count := float64(len(labeled))
	larger := m.variance * (1 + unseen*unseen/(count*count))
	margin := quantile(count-1) * math.Sqrt(larger*(rest*rest/m.information+spread))
	ours, cross = ours+m.slope*m.slope*rest, cross+m.slope*rest
	gain := func(cross, variance float64) float64 {
		mean := ours + variance*noise
		return math.Sqrt(max(mean+2*cross+meanGap, 0)) - math.Sqrt(mean)
	}
	return min(gain(cross-margin, m.variance), gain(cross-margin, larger)), gain(cross+margin, m.variance)
}

// unseen is the number of labels at which the variance is allowed to be twice what they show.
const unseen = 25
