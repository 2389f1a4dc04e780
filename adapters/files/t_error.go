package files

import (
	"errors"
	"fmt"
)

// Causes of an Error.
var (
	TErrFormat    = errors.New("not a readable table")
	TErrNoRows    = errors.New("it is empty")
	TErrAmbiguous = errors.New("ambiguous")
	TErrMissing   = errors.New("missing value")
	TErrNotNumber = errors.New("not a number")
	TErrLimit     = errors.New("over the limit")
)

// TError has the fields of package files's, which describes them.
type TError struct {
	Line   int
	Column string
	Err    error
	Option string
}

func (e *TError) Error() string {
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

func (e *TError) Unwrap() error { return e.Err }

// faultf returns the fault of a line, which an option might settle.
func faultf(line int, option, format string, args ...any) *TError {
	return &TError{Line: line, Option: option, Err: fmt.Errorf(format, args...)}
}

// in sets its column, and returns the fault.
func (e *TError) in(column string) *TError {
	e.Column = column
	return e
}
