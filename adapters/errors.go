package adapters

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Causes of a DataError, beside those that package otari lists.
var (
	ErrNoColumn   = errors.New("no such column")
	ErrNoFeatures = errors.New("no numeric feature columns")
	ErrMissing    = errors.New("missing value")
	ErrNotNumeric = errors.New("not a number")
	ErrAmbiguous  = errors.New("ambiguous column")
)

// DataError reports a fault in a frame.
type DataError struct {
	Table  string // "source", "target", or "input" for the argument of another method
	Column string // empty if no one column is at fault
	Row    int    // zero-based, or -1 if no one row is
	Err    error
}

func (e *DataError) Error() string {
	place := e.Table
	if e.Column != "" {
		place += fmt.Sprintf(", column %q", e.Column)
	}
	if e.Row >= 0 {
		place += fmt.Sprintf(", row %d (index %d)", e.Row+1, e.Row)
	}
	return fmt.Sprintf("%s: %v", place, e.Err)
}

func (e *DataError) Unwrap() error { return e.Err }

// explain restates an error about a matrix in terms of the frames. Costs start
// from the rows of the named table.
func (s *schema) explain(err error, rowTable string) error {
	var input *otari.InputError
	if !errors.As(err, &input) {
		return err
	}
	fault := &DataError{Table: rowTable, Row: input.Row, Err: input.Err}
	if strings.HasPrefix(input.Input, "target") {
		fault.Table = "target"
	}
	switch {
	case strings.HasSuffix(input.Input, "weights"):
		fault.Column = s.weight
	case strings.HasSuffix(input.Input, "perplexities"):
		fault.Column = s.perplexity
	case errors.Is(err, transform.ErrDomain):
		fault.Column = s.domain
	case errors.Is(err, transform.ErrLabels):
		fault.Column = s.label
	case input.Input == "cost" && input.Column >= 0:
		fault.Err = fmt.Errorf("its cost to target row %d: %w", input.Column+1, input.Err)
	case input.Column >= 0 && input.Column < len(s.features):
		fault.Column = s.features[input.Column]
	}
	return fault
}
