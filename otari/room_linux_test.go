package otari

import (
	"errors"
	"math"
	"strings"
	"testing"
)

// vast has more points than any machine can take, and no costs to read.
type vast struct{ Cost }

func (vast) Dims() (rows, columns int) { return math.MaxInt >> 20, math.MaxInt >> 20 }

func TestAProblemThatCannotFitIsRefusedAtOnce(t *testing.T) {
	if _, err := Solve(t.Context(), Problem{Cost: vast{}}, Settings{}); !errors.Is(err, ErrMemory) || !strings.Contains(err.Error(), "fit on a sample") {
		t.Errorf("got %v", err)
	}
}
