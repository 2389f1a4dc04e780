package table

import (
	"errors"
	"fmt"

	"github.com/go-gota/gota/dataframe"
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

// Faultf returns an error about a cell, or with −1 for the row about a column, or with no column about the table.
func (t *Table) Faultf(column string, row int, format string, args ...any) error {
	return t.Fault(column, row, fmt.Errorf(format, args...))
}

// Fault is Faultf for a cause that is given.
func (t *Table) Fault(column string, row int, cause error) error {
	return &DataError{Table: t.Name, Column: column, Row: row, Err: cause}
}

// Failed returns an error in both of gota's ways.
func Failed(err error) (dataframe.DataFrame, error) { return dataframe.DataFrame{Err: err}, err }
