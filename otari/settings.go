package otari

import (
	"fmt"
	"math"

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
	// None is exact transport, solved by the network simplex method. It has no
	// constraint, and ignores the perplexities. Its plan has fewer entries than
	// there are points.
	None
	// Custom is the Penalty in Settings, which implies it.
	Custom
)

var regularizers = names.Set{Kind: "regularizer", Names: []string{"entropic", "quadratic", "none", "custom"}}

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

// Method is the algorithm for a regularized problem.
type Method int

const (
	// Dual is Newton's method on the dual problem.
	Dual Method = iota
	// Dykstra is the paper's alternating Bregman projections. It holds ten dense
	// matrices and takes thousands of iterations, so it is for checking and study.
	Dykstra
)

var methods = names.Set{Kind: "method", Names: []string{"dual", "dykstra"}}

func (m Method) String() string { return methods.String(int(m)) }

// MarshalText returns the name that String does.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name that String returns.
func (m *Method) UnmarshalText(text []byte) error { return names.Parse(methods, m, text) }

// Settings choose the variant of the problem and how closely it is solved. The
// zero value is ready to use.
type Settings struct {
	Regularizer Regularizer
	// Penalty, if not nil, takes the place of Regularizer.
	Penalty    Penalty
	Constraint Constraint
	Method     Method

	// Perplexity is the least number of effective neighbors of a constrained
	// point. It ranges from 1 to the perplexity of the other side's weights,
	// which for equal weights is the number of points there. Zero means 30, or
	// half the maximum if that is less.
	Perplexity float64
	// TargetPerplexity replaces Perplexity for the target points, under the Both
	// and Target constraints. Zero means Perplexity.
	TargetPerplexity float64

	// Relax makes the transport unbalanced. It needs the dual method, the Source or Target
	// constraint, and the Entropic or Quadratic regularizer.
	Relax Relaxation
	// RelaxCost is its price, in the units of the costs. A point that costs that much more
	// than the others to reach keeps 1/e of its weight. Zero means the median cost.
	RelaxCost float64

	// Tolerance bounds each of the Residuals. It ranges from 1e-12 to 0.1. Zero
	// means 1e-4.
	Tolerance float64
	// MaxIterations bounds the work. Zero means 2000, or a million for Dykstra.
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
	// For exact transport it is the share of source points that can still improve.
	Residual float64
}

const (
	defaultTolerance     = 1e-4
	defaultMaxIterations = 2000
	defaultProjections   = 1_000_000
	defaultMemoryBudget  = 512 << 20

	minTolerance, maxTolerance = 1e-12, 0.1
)

// withDefaults checks and completes the settings that do not depend on the data.
func (s Settings) withDefaults() (Settings, error) {
	if s.Tolerance == 0 {
		s.Tolerance = defaultTolerance
	}
	if s.MaxIterations == 0 && s.Method == Dykstra {
		s.MaxIterations = defaultProjections
	} else if s.MaxIterations == 0 {
		s.MaxIterations = defaultMaxIterations
	}
	if s.MemoryBudget == 0 {
		s.MemoryBudget = defaultMemoryBudget
	}
	if s.Penalty != nil && s.Regularizer == Entropic {
		s.Regularizer = Custom
	}
	if err := s.checkRelaxation(); err != nil {
		return s, err
	}
	switch {
	case !regularizers.Has(int(s.Regularizer)):
		return s, fmt.Errorf("%w: unknown %v", ErrSettings, s.Regularizer)
	case !constraints.Has(int(s.Constraint)):
		return s, fmt.Errorf("%w: unknown %v", ErrSettings, s.Constraint)
	case !methods.Has(int(s.Method)):
		return s, fmt.Errorf("%w: unknown %v", ErrSettings, s.Method)
	case s.Penalty != nil && s.Regularizer != Custom:
		return s, fmt.Errorf("%w: both a Penalty and the regularizer %v are set", ErrSettings, s.Regularizer)
	case s.Penalty == nil && s.Regularizer == Custom:
		return s, fmt.Errorf("%w: a custom regularizer needs a Penalty written in Go", ErrSettings)
	case s.Regularizer == None && s.Method == Dykstra:
		return s, fmt.Errorf("%w: Dykstra's method needs a regularizer", ErrSettings)
	case s.TargetPerplexity != 0 && s.Constraint != Both && s.Constraint != Target:
		return s, fmt.Errorf("%w: a target perplexity needs the constraint both or target, not %v", ErrSettings, s.Constraint)
	case !(s.Tolerance >= minTolerance && s.Tolerance <= maxTolerance):
		return s, &RangeError{Setting: "tolerance", Value: s.Tolerance, Min: minTolerance, Max: maxTolerance}
	case s.MaxIterations < 0:
		return s, &RangeError{Setting: "iteration limit", Value: float64(s.MaxIterations), Min: 1, Max: math.Inf(1)}
	case s.MemoryBudget < 0:
		return s, &RangeError{Setting: "memory budget", Value: float64(s.MemoryBudget), Min: 1, Max: math.Inf(1)}
	case s.Penalty != nil:
		return s, checkPenalty(s.Penalty)
	}
	return s, nil
}

// fits reports whether a matrix of the given size is within the memory budget.
func (s Settings) fits(rows, columns int) bool {
	return 8*float64(rows)*float64(columns) <= float64(s.MemoryBudget)
}

// reserve returns an error, with the advice, unless a matrix fits.
func (s Settings) reserve(what string, rows, columns int, advice string) error {
	if s.fits(rows, columns) {
		return nil
	}
	return fmt.Errorf("%s needs %.4g MiB, %w of %.4g MiB: raise the budget, or %s",
		what, 8*float64(rows)*float64(columns)/(1<<20), ErrMemory, float64(s.MemoryBudget)/(1<<20), advice)
}
