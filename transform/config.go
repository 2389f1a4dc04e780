package transform

import (
	"fmt"

	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/otari"
)

// Metric is the cost of moving mass between two points.
type Metric int

const (
	// SquaredEuclidean is Σ(x − y)². Its plan ignores a shift between the domains.
	SquaredEuclidean Metric = iota
	// Euclidean is √Σ(x − y)².
	Euclidean
	// Manhattan is Σ|x − y|.
	Manhattan
	// Cosine is 1 less the cosine of the angle between x and y. A point at the
	// origin has no angle, and is an error.
	Cosine
)

var metrics = names.Set{Kind: "metric", Names: []string{"sqeuclidean", "euclidean", "manhattan", "cosine"}}

func (m Metric) String() string { return metrics.String(int(m)) }

// MarshalText returns the name that String does.
func (m Metric) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name that String returns.
func (m *Metric) UnmarshalText(text []byte) error { return names.Parse(metrics, m, text) }

// Scale is how points are prepared for the metric. It changes the cost only:
// mapped points are always in the target's units.
type Scale int

const (
	// NoScale uses the points as they are.
	NoScale Scale = iota
	// Standardize gives each feature mean 0 and variance 1 within each domain.
	// A constant feature becomes 0.
	Standardize
	// Normalize gives each point length 1. A point at the origin stays there.
	Normalize
	// StandardizeNormalize does both, in that order.
	StandardizeNormalize
)

var scales = names.Set{Kind: "scale", Names: []string{"none", "standardize", "normalize", "standardize-normalize"}}

func (s Scale) String() string { return scales.String(int(s)) }

// MarshalText returns the name that String does.
func (s Scale) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name that String returns.
func (s *Scale) UnmarshalText(text []byte) error { return names.Parse(scales, s, text) }

// Config holds a model's settings. The zero value is ready to use.
type Config struct {
	// Solver chooses the regularizer, constraint, perplexity and tolerance.
	Solver otari.Settings

	Metric Metric
	// Distance, if not nil, takes the place of Metric. It gets a source and a
	// target point after scaling, from several goroutines at once, and must not
	// change or keep them.
	Distance func(source, target []float64) float64
	Scale    Scale
}

func (c Config) check() error {
	switch {
	case !metrics.Has(int(c.Metric)):
		return fmt.Errorf("%w: unknown %v", otari.ErrSettings, c.Metric)
	case !scales.Has(int(c.Scale)):
		return fmt.Errorf("%w: unknown %v", otari.ErrSettings, c.Scale)
	case c.Distance != nil && c.Metric != SquaredEuclidean:
		return fmt.Errorf("%w: both a Distance and the metric %v are set", otari.ErrSettings, c.Metric)
	}
	return nil
}
