package cluster

import (
	"math"
	"slices"
	"testing"

	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Three clusters of unequal size, and one outlier.
func TestSampleKeepsEachClustersWeight(t *testing.T) {
	const n = 6000
	points := dualtest.Steps(n, 1.0/n)
	for j := range points {
		points[j] += 1000 * float64(min(j%10, 2))
	}
	points[7] = -1e5
	p := dualtest.Line{X: points, Y: points}.Problem(row.Entropic{}, 10)
	sample := New(p.Costs).Sample(p.ColumnWeights, New(p.Transposed))
	weights := map[float64]float64{}
	for k, j := range sample.Points {
		weights[math.Floor(points[j]/1000)] += sample.Weights[k] * n
	}
	for place, want := range map[float64]float64{0: 600, 1: 600, 2: 4799, -100: 1} {
		if math.Abs(weights[place]-want) > 1e-6 {
			t.Errorf("the cluster at %g weighs %g, not %g", place, weights[place], want)
		}
	}
	if outlier := slices.Index(sample.Points, 7); !sample.Alone[outlier] || len(sample.Points) > n/4 {
		t.Errorf("%d points, and the outlier stands for others", len(sample.Points))
	}
}
