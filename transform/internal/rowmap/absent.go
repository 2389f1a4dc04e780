package rowmap

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Outline returns the match that gives the source's numbers, as the plan weighs its points, the means and spreads
// of the target's points. It is all that is known of how a class would shift that a side lacks.
func Outline(p transport.Problem) space.Match {
	source, target := p.Pair.Source.Raw, p.Pair.Target.Raw.Without(p.Unmatched())
	match := space.NewMatch(source.Matrix, p.SourceShares(), target.Matrix, target.Shares, 0)
	for _, k := range p.Pair.Coding.Categories() {
		match.From[k], match.Stretch[k], match.To[k] = 0, 1, 0
	}
	return match
}

// WithAbsent returns an inverse map for new points of classes that one of the fitted sides lacked, which the given function
// lists. The plan would take them to other classes, so they only go back by the inverse of the Outline.
func WithAbsent(p transport.Problem, model bool, inverse Map, back func() space.Match, absent func(context.Context, points.Set) ([]int, error)) Map {
	signs := sync.OnceValue(func() marginal.Signs { return marginal.SignsOf(p.Pair.Source.Raw.Matrix) })
	return withAbsent{inverse, p, model, absent, back, signs}
}

type withAbsent struct {
	Map
	problem transport.Problem
	model   bool
	absent  func(context.Context, points.Set) ([]int, error)
	back    func() space.Match
	signs   func() marginal.Signs
}

func (w withAbsent) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	images, err := w.Map.New(ctx, raw)
	if err != nil {
		return nil, err
	}
	chosen, err := w.absent(ctx, raw)
	if err != nil || chosen == nil {
		return images, err
	}
	units, moved := w.problem.Pair.Source.Units(w.model), w.back().Apply(rows.Take(raw.Matrix, chosen))
	for at, i := range chosen {
		w.signs().Keep(raw.Matrix.RawRowView(i), moved.RawRowView(at))
	}
	moved = units.Express(moved)
	for column, k := range units.Features(raw.Dim()) {
		for at := 0; at < len(chosen) && !w.problem.Pair.Coding.At(k).Uncompared; at++ {
			images.Set(chosen[at], column, moved.At(at, column))
		}
	}
	return units.Finite(raw, images)
}
