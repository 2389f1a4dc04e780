package rows

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLeast(t *testing.T) {
	keys := []float64{3, math.Inf(1), 1, 3, -2, 1}
	for count := 1; count <= len(keys)+1; count++ {
		want := []int{4, 2, 5, 0, 3, 1}[:min(count, len(keys))]
		if got := Least([]int{9, 9}, keys, count); !slices.Equal(got, want) {
			t.Errorf("the %d least are %v, want %v", count, got, want)
		}
	}
}

func TestQuantile(t *testing.T) {
	for _, distinct := range []int{1, 3, 1000} {
		values := make([]float64, 200)
		for i := range values {
			values[i] = float64(i * 7919 % distinct)
		}
		values[17] = math.Inf(1)
		for k, want := range slices.Sorted(slices.Values(values)) {
			if got := Quantile(slices.Clone(values), slices.Repeat([]float64{2}, 200), float64(2*k+1)); got != want {
				t.Fatalf("%d distinct: value %d is %g, want %g", distinct, k, got, want)
			}
		}
	}
}

func TestRoundingDoesNotTipAQuantile(t *testing.T) {
	for total := 2; total < 100; total++ {
		for k := 1; k < total; k++ {
			values := make([]float64, total)
			for i := range values {
				values[i] = float64(i + 1)
			}
			if got := Quantile(values, slices.Repeat([]float64{1 / float64(total)}, total), float64(k)/float64(total)); got != float64(k) {
				t.Fatalf("%d of %d shares reach %g", k, total, got)
			}
		}
	}
}

func TestSelectIsSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		values, levels := make([]float64, 1+r.IntN(300)), 1+r.IntN(50)
		for k := range values {
			if values[k] = float64(r.IntN(levels)); trial%3 == 0 && r.IntN(4) == 0 {
				values[k] = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}[r.IntN(3)]
			}
		}
		position := r.IntN(len(values))
		want := slices.Sorted(slices.Values(values))[position]
		if got := Select(values, position); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Fatalf("trial %d: got %g, want %g", trial, got, want)
		}
	}
}
