package transform

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/coreset"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/record"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// input is the two sides of a fit: checked, coded, filled and, if they are large, sampled.
type input struct {
	sides       [2]points.Set
	coding      space.Coding
	found       record.Findings
	wholeTarget points.Set // if it was sampled
}

// prepare takes the steps that see every point.
func prepare(ctx context.Context, source, target Sample, config Config) (in input, _ error) {
	x, y, err := checkPair(source, target, config)
	if err != nil {
		return in, err
	}
	x, sourceErr := x.WithShares(x.Weights)
	y, targetErr := y.WithShares(y.Weights)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return in, err
	}
	in.found.Scale = int(config.scale())
	in.coding, in.found.Gaps = geometry.Code(&x, &y, config.Categorical, config.Impute)
	if config.Regression {
		in.found.Sign = regress.SignOf(slices.Concat(x.Values, y.Values))
	}
	for s := range in.found.Maps {
		in.found.Maps[s] = rowmap.Kind(config.mapIn(Space(s)))
	}
	in.sides = [2]points.Set{x.Ranked(), y.Ranked()}
	if config.Sample == AllRows || config.Sample == 0 && !config.refines() && !config.Regression {
		return in, nil
	}
	draw := func(s Side) func() error { return func() error { return in.draw(ctx, s, config.Sample) } }
	err = parallel.Do(draw(SourceSide), draw(TargetSide))
	if in.found.Censuses[TargetSide].Rows != nil {
		in.wholeTarget = y
	}
	return in, err
}

// draw replaces a side by a sample of the given size, or of the usual one for 0.
func (in *input) draw(ctx context.Context, s Side, size int) (err error) {
	p := in.sides[s]
	if _, err := domains.Members(p); err != nil {
		return err
	}
	if len(p.Labels) > 0 && slices.Max(p.Labels) >= labels.MostClasses {
		return nil // No sample could keep them all.
	}
	in.sides[s], in.found.Censuses[s], err = coreset.Draw(ctx, p, in.coding, cmp.Or(size, coreset.Size(p)))
	return err
}

// pose returns the problem between the sides as they are.
func (in input) pose(ctx context.Context, config Config) (transport.Problem, error) {
	x, y := in.sides[SourceSide], in.sides[TargetSide]
	p, err := config.problem().Pose(ctx, x, y, in.coding)
	if err == nil && config.refines() {
		err = p.Classes.CheckRefinable(x, y)
	}
	if err == nil && config.SemiSupervised && y.Labeled() == nil && y.Valued() == nil {
		err = y.Fault(-1, -1, labels.ErrNone)
	}
	return p, err
}

// locate makes an error about a point of a sample name its row in the whole side.
func (in input) locate(err error) error {
	fault, ok := errors.AsType[*otari.InputError](err)
	if !ok || fault.Row < 0 {
		return err
	}
	side := SourceSide
	if fault.Input == TargetSide.String() {
		side = TargetSide
	}
	fault.Row = in.found.Censuses[side].Row(fault.Row)
	if fault.Input == "cost" && fault.Column >= 0 {
		fault.Column = in.found.Censuses[TargetSide].Row(fault.Column)
	}
	return err
}
