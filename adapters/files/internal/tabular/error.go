package tabular

import (
	"errors"
	"fmt"

	"github.com/go-otari/otari/internal/cell"
)

// Causes of an Error.
var (
	ErrFormat    = errors.New("not a readable table")
	ErrNoRows    = errors.New("it is empty")
	ErrAmbiguous = errors.New("ambiguous")
	ErrMissing   = errors.New("missing value")
	ErrNotNumber = errors.New("not a number")
	ErrLimit     = errors.New("over the limit")
)

// Error reports a fault in a file. Package files describes its fields.
type Error struct {
	Line   int
	Column string
	Err    error
	Option string
}

func (e *Error) Error() string {
	text := e.Err.Error()
	switch {
	case e.Line > 0 && e.Column != "":
		return fmt.Sprintf("line %d, column %q: %s", e.Line, e.Column, text)
	case e.Line > 0:
		return fmt.Sprintf("line %d: %s", e.Line, text)
	case e.Column != "":
		return fmt.Sprintf("column %q: %s", e.Column, text)
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

// Faultf returns the fault of a line, which an option might settle.
func Faultf(line int, option, format string, args ...any) *Error {
	return &Error{Line: line, Option: option, Err: fmt.Errorf(format, args...)}
}

// Malformedf returns the ErrFormat of a line that no option would settle.
func Malformedf(line int, format string, args ...any) *Error {
	return &Error{Line: line, Err: fmt.Errorf("%w: %w", ErrFormat, fmt.Errorf(format, args...))}
}

// In sets its column, and returns the fault.
func (e *Error) In(column string) *Error {
	e.Column = column
	return e
}

// Join returns the first fault of each of some columns as one, which names them all.
func Join(faults []*Error) *Error {
	var others []string
	for _, fault := range faults[1:] {
		others = append(others, fault.Error())
	}
	faults[0].Err = cell.AlsoAtFault(faults[0].Err, others)
	return faults[0]
}
