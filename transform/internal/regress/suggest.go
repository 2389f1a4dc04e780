package regress

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/geometry"
)

// Suggest returns the target's points without a value, in the order in which to label them. However many are taken
// from its start, they are spread evenly over the predictions, and so tell the level better than random ones.
func Suggest(ctx context.Context, pair geometry.Pair) ([]int, error) {
	x, y, coding := pair.Source.Raw, pair.Target.Raw, pair.Coding.AllNumbers()
	r, err := NewRegressor(ctx, x, pair.Source.Units(false))
	if err != nil {
		return nil, err
	}
	predicted, order := r.Predict(coding.MoveNumbers(y.Matrix, NewShift(x, y, coding).Match.Inverse().Apply)), y.Firsts()
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(predicted[i], predicted[j]) })
	return slices.DeleteFunc(rows.Interleave(order), func(j int) bool { return y.Values != nil && !math.IsNaN(y.Values[j]) }), nil
}
