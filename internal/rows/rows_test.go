package rows

import (
	"math"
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
