// Package frames turns frames into a model's samples, and its results into frames, a column at a time. It follows
// a schema, and guesses nothing.
package frames

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Fit is a schema and the model that it describes. Reading samples needs no model.
type Fit struct {
	*columns.Schema
	Model  *transform.Model
	extent func() (extent, error)
	isGap  func(*columns.Range, float64) bool // nil for the test that suits a map
}

// NewFit takes a model that may have yet to be fitted.
func NewFit(s *columns.Schema, model *transform.Model) *Fit {
	return &Fit{Schema: s, Model: model, extent: sync.OnceValues(func() (extent, error) { return newExtent(model) })}
}

// InData reports whether mapped frames are in the data's units.
func (f *Fit) InData() bool { return f.Model.Config().Space == transform.DataSpace }

// SourceClasses counts the classes that the source names. They come first.
func (f *Fit) SourceClasses() int {
	if !f.Model.Config().SemiSupervised {
		return len(f.Classes.Names)
	}
	source, _ := f.Model.Samples()
	return slices.Max(append(source.Labels, -1)) + 1
}

// Explain restates an error about a matrix in terms of the frames. It is about the named table's rows, unless
// it says that it is about the target's.
func (f *Fit) Explain(err error, name string) error {
	input, ok := errors.AsType[*otari.InputError](err)
	if !ok {
		return err
	}
	fault := &table.DataError{Table: name, Row: input.Row, Err: input.Err}
	if input.Input == table.Target {
		fault.Table = table.Target
	}
	switch {
	case input.Part == otari.Weights:
		fault.Column = f.Weight
	case input.Part == otari.Perplexities:
		fault.Column = f.Perplexity
	case errors.Is(err, transform.ErrDomain):
		fault.Column = f.Domain
	case errors.Is(err, transform.ErrLabels):
		fault.Column = f.Label
	case input.Input == "cost" && input.Column >= 0:
		fault.Err = fmt.Errorf("its cost to target row %d: %w", input.Column+1, input.Err)
	case input.Column >= 0 && input.Column < len(f.Features):
		fault.Column = f.Features[input.Column]
	}
	return fault
}

// Describe adds to a model's report what the schema tells.
func (f *Fit) Describe(r transform.Report) transform.Report {
	for k, filled := range r.Filled {
		r.Filled[k].Column = f.Features[filled.Feature]
	}
	for k, d := range r.Domains {
		r.Domains[k].Name = f.Domains[d.Table].Names[d.Domain]
	}
	var choices []string
	for _, reason := range f.LeftOut {
		reason.Columns = slices.Clone(reason.Columns)
		r.LeftOut, choices = append(r.LeftOut, reason), append(choices, reason.Clause())
	}
	r.LeftOut, r.Choices = wording.Terms{}.Word(r.LeftOut...), append(choices, r.Choices...)
	return r
}
