package otari

import (
	"fmt"
	"math"

	"github.com/go-otari/otari/internal/dual"
	"github.com/go-otari/otari/internal/names"
)

// Regularizer says how a point's effective neighbors are counted. Below, q is
// the point's row or column of the plan, scaled to sum to 1.
type Regularizer int

const (
	// Entropic counts exp H(q) neighbors, where H is the entropy. Every entry of
	// its plan is positive.
	Entropic Regularizer = iota
	// Quadratic counts 1/‖q‖² neighbors. Most entries of its plan are zero.
	Quadratic
)

var regularizers = names.Set{Kind: "regularizer", Names: []string{"entropic", "quadratic"}}

func (r Regularizer) String() string { return regularizers.String(int(r)) }

// MarshalText returns the name that String does.
func (r Regularizer) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the name that String returns.
func (r *Regularizer) UnmarshalText(text []byte) error { return names.Parse(regularizers, r, text) }

// Constraint says which points must reach the perplexity.
type Constraint int

const (
	// Source constrains each source point, a row of the plan (OTARI-s).
	Source Constraint = iota
	// Target constrains each target point, a column of the plan (OTARI-t).
	Target
	// Both constrains each point of both sides (OTARI-d).
	Both
	// Global constrains only the sum over the source points. It is classical
	// regularized transport, with ε found from the perplexity.
	Global
)

var constraints = names.Set{Kind: "constraint", Names: []string{"source", "target", "both", "global"}}

func (c Constraint) String() string { return constraints.String(int(c)) }

// MarshalText returns the name that String does.
func (c Constraint) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads the name that String returns.
func (c *Constraint) UnmarshalText(text []byte) error { return names.Parse(constraints, c, text) }

// Settings choose the variant of the problem and how closely it is solved. The
// zero value is ready to use.
type Settings struct {
	Regularizer Regularizer
	Constraint  Constraint

	// Perplexity is the least number of effective neighbors of a constrained
	// point. It ranges from 1 to the perplexity of the other side's weights,
	// which for equal weights is the number of points there. Zero means 30, or
	// half the maximum if that is less.
	Perplexity float64
	// TargetPerplexity replaces Perplexity for the target points, under the Both
	// and Target constraints. Zero means Perplexity.
	TargetPerplexity float64

	// Tolerance bounds each of the Residuals. It ranges from 1e-12 to 0.1. Zero
	// means 1e-4.
	Tolerance float64
	// MaxIterations bounds the work. Zero means 2000.
	MaxIterations int
	// MemoryBudget is the size in bytes of the largest matrix with an entry for
	// each pair of points that may be held. Larger costs are read from the Cost
	// in every iteration. Zero means 512 MiB.
	MemoryBudget int64

	// Progress, if not nil, is called after each iteration, on the goroutine
	// that called Solve.
	Progress func(Progress)
}

// Progress describes an iteration.
type Progress struct {
	Iteration int
	// Residual estimates the largest of the Residuals. It rises whenever the
	// solver moves on to a less smooth problem on its way to the one asked for.
	Residual float64
}

const (
	defaultPerplexity    = 30
	defaultTolerance     = 1e-4
	defaultMaxIterations = 2000
	defaultMemoryBudget  = 512 << 20

	minTolerance, maxTolerance = 1e-12, 0.1

	// A perplexity within this ratio of its maximum is taken to be the maximum.
	perplexityRounding = 1e-10
)

// withDefaults checks and completes the settings that do not depend on the data.
func (s Settings) withDefaults() (Settings, error) {
	if s.Tolerance == 0 {
		s.Tolerance = defaultTolerance
	}
	if s.MaxIterations == 0 {
		s.MaxIterations = defaultMaxIterations
	}
	if s.MemoryBudget == 0 {
		s.MemoryBudget = defaultMemoryBudget
	}
	switch {
	case !regularizers.Has(int(s.Regularizer)):
		return s, fmt.Errorf("%w: unknown %v", ErrSettings, s.Regularizer)
	case !constraints.Has(int(s.Constraint)):
		return s, fmt.Errorf("%w: unknown %v", ErrSettings, s.Constraint)
	case s.TargetPerplexity != 0 && s.Constraint != Both && s.Constraint != Target:
		return s, fmt.Errorf("%w: a target perplexity needs the constraint both or target, not %v", ErrSettings, s.Constraint)
	case !(s.Tolerance >= minTolerance && s.Tolerance <= maxTolerance):
		return s, &RangeError{Setting: "tolerance", Value: s.Tolerance, Min: minTolerance, Max: maxTolerance}
	case s.MaxIterations < 0:
		return s, &RangeError{Setting: "iteration limit", Value: float64(s.MaxIterations), Min: 1, Max: math.Inf(1)}
	case s.MemoryBudget < 0:
		return s, &RangeError{Setting: "memory budget", Value: float64(s.MemoryBudget), Min: 1, Max: math.Inf(1)}
	}
	return s, nil
}

func (s Settings) penalty() dual.Penalty {
	if s.Regularizer == Quadratic {
		return dual.Quadratic{}
	}
	return dual.Entropic{}
}

// fits reports whether a matrix of the given size is within the memory budget.
func (s Settings) fits(rows, columns int) bool {
	return 8*float64(rows)*float64(columns) <= float64(s.MemoryBudget)
}

// feasiblePerplexity returns the perplexity asked for, or the default, given its maximum.
func feasiblePerplexity(setting string, asked, most float64) (float64, error) {
	switch {
	case asked == 0:
		return max(1, min(defaultPerplexity, most/2)), nil
	case asked >= 1 && asked <= most*(1+perplexityRounding):
		return min(asked, most), nil
	}
	return 0, &RangeError{Setting: setting, Value: asked, Min: 1, Max: most}
}
