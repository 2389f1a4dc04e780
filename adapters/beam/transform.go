package otaribeam

import (
	"context"
	"errors"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func init() {
	register.DoFn5x1[context.Context, Row, []byte, func(Row), func(Reject), error](&mapFn{})
}

// Transform maps a collection of [Row] from the source's domain into the target's, as
// an adapter's Transform does. It returns collections of Row and [Reject]. The model is
// what [Fit] or [LoadModel] returned. It is a side input, which each worker decodes once
// and keeps.
//
// Its counters are in the namespace "otari.transform".
func Transform(s beam.Scope, model, rows beam.PCollection) (mapped, rejects beam.PCollection) {
	return beam.ParDo2(s.Scope("otari.Transform"), &mapFn{}, rows, beam.SideInput{Input: model})
}

// InverseTransform is like Transform, from the target's domain into the source's.
func InverseTransform(s beam.Scope, model, rows beam.PCollection) (mapped, rejects beam.PCollection) {
	return beam.ParDo2(s.Scope("otari.InverseTransform"), &mapFn{Way: inverse}, rows, beam.SideInput{Input: model})
}

// TransformTarget is like Transform, but only puts rows of the target's domain into the
// units of mapped ones, as an adapter's TransformTarget does. Its counters are in the same
// namespace.
func TransformTarget(s beam.Scope, model, rows beam.PCollection) (scaled, rejects beam.PCollection) {
	return beam.ParDo2(s.Scope("otari.TransformTarget"), &mapFn{Way: targetUnits}, rows, beam.SideInput{Input: model})
}

// Predict is like Transform, but classifies rows of the target's domain. Each comes out with the
// columns of an adapter's Predict, among which the kept ones join it to its input.
func Predict(s beam.Scope, model, rows beam.PCollection) (classes, rejects beam.PCollection) {
	return beam.ParDo2(s.Scope("otari.Predict"), &mapFn{Way: predict}, rows, beam.SideInput{Input: model})
}

// The ways in which a mapFn takes rows.
const (
	forward = iota
	inverse
	targetUnits
	predict
)

// mapFn gathers rows that have the same columns into batches.
type mapFn struct {
	Way int

	adapter *adapters.OTARIAdapter
	batch   []Row
}

// StartBundle forgets what a failed bundle left.
func (fn *mapFn) StartBundle(context.Context, []byte, func(Row), func(Reject)) {
	fn.adapter, fn.batch = nil, nil
}

func (fn *mapFn) ProcessElement(ctx context.Context, r Row, model []byte, emit func(Row), reject func(Reject)) error {
	if err := r.check(); err != nil {
		reject(r.reject(err))
		count(ctx, "transform", 1, 0, 1)
		return nil
	}
	if len(fn.batch) >= flags.BatchRows(len(r.Columns)) || len(fn.batch) > 0 && !slices.Equal(r.Columns, fn.batch[0].Columns) {
		if err := fn.FinishBundle(ctx, model, emit, reject); err != nil {
			return err
		}
	}
	fn.batch = append(fn.batch, r)
	return nil
}

func (fn *mapFn) FinishBundle(ctx context.Context, model []byte, emit func(Row), reject func(Reject)) (err error) {
	batch := fn.batch
	if fn.batch = nil; len(batch) == 0 {
		return nil
	}
	if fn.adapter == nil {
		if fn.adapter, err = decode(ctx, model); err != nil {
			return err
		}
	}
	count(ctx, "transform", len(batch), 0, 0)
	return fn.mapRows(ctx, batch, emit, reject)
}

// mapRows halves a batch that fails until it has the rows at fault.
func (fn *mapFn) mapRows(ctx context.Context, rows []Row, emit func(Row), reject func(Reject)) error {
	apply := []flags.Mapping{
		forward: fn.adapter.TransformContext, inverse: fn.adapter.InverseTransformContext, targetUnits: fn.adapter.TransformTargetContext,
		predict: fn.adapter.Predict,
	}[fn.Way]
	mapped, err := apply(ctx, toFrame(rows))
	var fault *adapters.DataError
	switch {
	case err == nil:
		columns := mapped.Names()
		for i, r := range rows {
			r.Columns, r.Cells = columns, cellsOf(mapped, i)
			emit(r)
		}
		count(ctx, "transform", 0, len(rows), 0)
	case errors.Is(err, transform.ErrTargetRows), errors.Is(err, transform.ErrSourceRows):
		return flags.Restate(err) // Halving the batch would only hide it.
	case errors.Is(err, transform.ErrLabels), !errors.As(err, &fault) && !errors.Is(err, otari.ErrSettings):
		return err
	case len(rows) == 1 || errors.Is(err, adapters.ErrNoColumn) || errors.Is(err, adapters.ErrAmbiguous):
		for _, r := range rows {
			reject(r.reject(reason(err)))
		}
		count(ctx, "transform", 0, 0, len(rows))
	default:
		if err := fn.mapRows(ctx, rows[:len(rows)/2], emit, reject); err != nil {
			return err
		}
		return fn.mapRows(ctx, rows[len(rows)/2:], emit, reject)
	}
	return nil
}

// reason leaves out a row's place in its batch.
func reason(err error) error {
	if fault := (*adapters.DataError)(nil); errors.As(err, &fault) {
		return &files.Error{Column: fault.Column, Err: flags.Terms.Error(fault.Err)}
	}
	return err
}
