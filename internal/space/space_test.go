package space

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

func TestCommonEvensOutFeatures(t *testing.T) {
	// A normal feature, an amount, one with a code for missing, a rare flag and a constant.
	draw := func(seed uint64) *mat.Dense {
		points := fixture.Points(fixture.Gaussian, seed, 400, 5)
		points.Apply(func(i, k int, z float64) float64 {
			return []float64{1e6 * z, math.Exp(2 * z), map[bool]float64{true: -1e9, false: z}[i == 0], map[bool]float64{true: 1}[i < 2], 7}[k]
		}, points)
		return points
	}
	source := draw(1)
	scaled := Common(Even(source), Even(draw(2))).Apply(source)
	for k := range 3 {
		raw, values := mat.Col(nil, k, source), mat.Col(nil, k, scaled)
		order := make([]int, len(raw))
		floats.Argsort(raw, order)
		values = rows.Pick(values, order)
		if quartiles := values[300] - values[100]; !slices.IsSorted(values) || quartiles < 0.5 || quartiles > 2 {
			t.Errorf("feature %d: its quartiles are %g apart, or its order changed", k, quartiles)
		}
	}
	if skewness := stat.Skew(mat.Col(nil, 1, scaled), nil); math.Abs(skewness) > 1 || scaled.At(0, 3) <= scaled.At(2, 3) || mat.Norm(scaled.ColView(4), 1) != 0 {
		t.Errorf("skewness %g, first row %v", skewness, scaled.RawRowView(0))
	}
}

func TestCommonKeepsASharedUnit(t *testing.T) {
	pixels := fixture.Points(fixture.Lattice, 1, 100, 12)
	pixels.SetCol(0, append(make([]float64, 99), 1)) // One that hardly varies.
	_, deviations := Moments(Common(Even(pixels), Even(pixels)).Apply(pixels), Equal(100))
	if deviations[0] > 0.15 || math.Abs(typical(deviations)-1) > 1e-12 {
		t.Errorf("deviations %.2f", deviations)
	}
}

func TestMatchGivesTheOtherMoments(t *testing.T) {
	from, to := fixture.Points(fixture.Gaussian, 1, 50, 3), fixture.Affine(fixture.Points(fixture.Gaussian, 2, 40, 3), 5, -3)
	scaler, shares := Common(Even(from), Even(to)), slices.Repeat([]float64{0.04, 0}, 25)
	match := NewMatch(scaler.Apply(from), shares, to, Equal(40), 0)
	mean, deviation := Moments(scaler.Then(match).Apply(from), shares)
	if wantMean, wantDeviation := Moments(to, Equal(40)); !floats.EqualApprox(mean, wantMean, 1e-12) || !floats.EqualApprox(deviation, wantDeviation, 1e-12) {
		t.Errorf("got %v ± %v, want %v ± %v", mean, deviation, wantMean, wantDeviation)
	}
}

func TestPrincipalAgreesWithGonum(t *testing.T) {
	points := fixture.Points(fixture.Gaussian, 1, 200, 60)
	points.Apply(func(_, k int, z float64) float64 { return z * math.Pow(0.8, float64(k)) }, points)
	points = Scaler{Center: Mean(points, Equal(200))}.Apply(points)
	var (
		analysis stat.PC
		want     mat.Dense
	)
	analysis.PrincipalComponents(points, nil)
	analysis.VectorsTo(&want)
	got := Principal(points, 5)
	for k := range 5 {
		if cosine := mat.Dot(got.RowView(k), want.ColView(k)); math.Abs(math.Abs(cosine)-1) > 1e-6 {
			t.Errorf("component %d: cosine %g", k, cosine)
		}
	}
	if few := Principal(rows.Take(points, rows.All(3)), 5); !(math.Abs(mat.Norm(few, 2)-math.Sqrt(3)) < 1e-9) {
		t.Errorf("three points have components of norm %g", mat.Norm(few, 2))
	}
}

func TestAsinh(t *testing.T) {
	for x := 1e-300; x < 1e300; x *= 1.01 {
		if want := math.Asinh(x); !(math.Abs(asinh(x)-want) <= 1e-14*want) || asinh(-x) != -asinh(x) {
			t.Fatalf("asinh(%g) is %g, want %g", x, asinh(x), want)
		}
	}
}

func TestASharedUnitSetsInGradually(t *testing.T) {
	last := 1.0
	for count := 3; count < 14; count++ {
		pixels := fixture.Points(fixture.Lattice, 1, 100, count)
		pixels.SetCol(0, append(make([]float64, 99), 1))
		_, deviations := Moments(Common(Even(pixels), Even(pixels)).Apply(pixels), Equal(100))
		if !(deviations[0] < last+0.01 && deviations[0] > last/1.7) {
			t.Errorf("among %d features, the faint one has the deviation %.2f after %.2f", count, deviations[0], last)
		}
		last = deviations[0]
	}
}
