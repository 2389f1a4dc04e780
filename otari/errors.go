package otari

import (
	"errors"
	"fmt"
	"strings"
)

// The causes that errors of this module wrap. Test for them with errors.Is.
var (
	ErrSettings  = errors.New("invalid settings")
	ErrEmpty     = errors.New("no data")
	ErrShape     = errors.New("wrong size")
	ErrNotFinite = errors.New("not a finite number")
	ErrMagnitude = errors.New("too large or small to compute with")
	ErrWeight    = errors.New("invalid weight")
	ErrMemory    = errors.New("over the memory budget")
)

// InputError reports a fault in a matrix or vector.
type InputError struct {
	Input       string // such as "cost" or "source"
	Part        Part   // of that, or empty
	Row, Column int    // zero-based, or -1 where they do not apply
	Err         error
}

// Part is a vector that goes with some points.
type Part string

// The parts that an InputError can be about.
const (
	Weights      Part = "weights"
	Perplexities Part = "perplexities"
)

func (e *InputError) Error() string {
	name := strings.TrimSpace(e.Input + " " + string(e.Part))
	switch {
	case e.Row < 0:
		return fmt.Sprintf("%s: %v", name, e.Err)
	case e.Column < 0:
		return fmt.Sprintf("%s[%d]: %v", name, e.Row, e.Err)
	}
	return fmt.Sprintf("%s[%d, %d]: %v", name, e.Row, e.Column, e.Err)
}

func (e *InputError) Unwrap() error { return e.Err }

// RangeError reports a setting outside its feasible range. It wraps ErrSettings.
type RangeError struct {
	Setting         string
	Value, Min, Max float64
}

func (e *RangeError) Error() string {
	return fmt.Sprintf("%s %g is outside the feasible range [%g, %.12g]", e.Setting, e.Value, e.Min, e.Max)
}

func (e *RangeError) Unwrap() error { return ErrSettings }

// NotConvergedError reports that the iterations ran out.
type NotConvergedError struct {
	// Plan is the last iterate. Its Residuals tell how far it is from a solution.
	Plan *Plan
}

func (e *NotConvergedError) Error() string {
	residual, tolerance := e.Plan.Residuals().Max(), e.Plan.Settings().Tolerance
	state := fmt.Sprintf("the residual %.3g is above the tolerance %g", residual, tolerance)
	if residual <= tolerance {
		state = fmt.Sprintf("the residual is %.3g, but the duality gap is still %.3g", residual, e.Plan.DualityGap())
	}
	return fmt.Sprintf("not converged at the iteration limit of %d: %s", e.Plan.Iterations(), state)
}
