package transform

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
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

// Scale is how points are prepared for the metric. It changes the cost, and the
// units of mapped points only in ModelSpace.
type Scale int

const (
	// AutoScale is NoScale, or Common under refinement, in ModelSpace or with
	// categories. With a Distance it is always NoScale.
	AutoScale Scale = iota
	// NoScale uses the points as they are.
	NoScale
	// Standardize gives each feature mean 0 and variance 1 within each domain.
	// A constant feature becomes 0.
	Standardize
	// Normalize gives each point length 1. A point at the origin stays there.
	Normalize
	// StandardizeNormalize does both, in that order.
	StandardizeNormalize
	// Common puts the features on comparable scales, by one increasing function each
	// that is the same for both domains. It takes the logarithm of skewed amounts and
	// draws in outliers. Refinement then shifts and scales the source onto the target.
	Common
)

var scales = names.Set{
	Kind: "scale", Names: []string{"auto", "none", "standardize", "normalize", "standardize-normalize", "common"},
}

func (s Scale) String() string { return scales.String(int(s)) }

// MarshalText returns the name that String does.
func (s Scale) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name that String returns.
func (s *Scale) UnmarshalText(text []byte) error { return names.Parse(scales, s, text) }

// Map is how points move.
type Map int

const (
	// AutoMap is Barycentric, but Linear under Regression, and Quantile under refinement in DataSpace.
	AutoMap Map = iota
	// Barycentric takes a point to the mean of the target points to which the plan sends its mass.
	Barycentric
	// Linear is one affine map for all points, which keeps their detail and has an exact
	// inverse. It gives the source, as the plan weighs it, the target's means and spreads
	// and, where the points are many beside the features, its correlations. Categories
	// stay as they are. Domains that differ only by chance are left alone.
	Linear
	// Quantile is Barycentric, after which each column gets the target's own distribution, by
	// class under refinement. Averages have no zeros or whole numbers and too little spread, which
	// misleads trees. Under refinement it also makes InverseTransform in DataSpace a correction.
	Quantile
)

var maps = names.Set{Kind: "map", Names: []string{"auto", "barycentric", "linear", "quantile"}}

func (m Map) String() string { return maps.String(int(m)) }

// MarshalText returns the name that String does.
func (m Map) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name that String returns.
func (m *Map) UnmarshalText(text []byte) error { return names.Parse(maps, m, text) }

// Config holds a model's settings. The zero value is ready to use.
type Config struct {
	// Solver chooses the regularizer, constraint, perplexity and tolerance.
	Solver otari.Settings

	Metric Metric
	// Distance, if not nil, takes the place of Metric. It gets a source and a
	// target point after scaling, with the Model's Axes, from several goroutines at
	// once, and must not change or keep them.
	Distance func(source, target []float64) float64
	Scale    Scale
	Space    Space
	Map      Map
	// Regression says that the label is a number to predict, not a class. The Linear map then shifts
	// and scales each feature, by only as much as another population cannot explain. Of the
	// settings that need labels, only SemiSupervised goes with it.
	Regression bool

	// Categorical lists the columns that hold levels of a category: whole numbers from 0,
	// or MissingLevel. Two levels are as far apart as two random values of a standardized
	// number. A mapped point gets the level that receives most of its mass or, in
	// ModelSpace, the share of each.
	Categorical []int
	// Impute lets points have gaps, as NaN. A number gets its mean in the fitted points of
	// its domain, and a category MissingLevel. A feature that is mostly missing in either
	// domain is mapped, but points are not compared by it, and it is 0 in ModelSpace.
	Impute bool
	// Sample is the most points of a side that the transport is solved on. The others are mapped and classified as new
	// ones are. Zero means 10,000, or 100 for each domain if that is more, but all points in a plain fit.
	// [AllRows] means all in any fit. See [Model.SampledRows].
	Sample int

	// The rest need the source's labels.

	// A source with Labels is refined: the fit infers the target's classes and their shares, and draws each
	// class of the source to its rows there. That keeps the perplexity, which it chooses to fit the classes unless
	// one is set. Points move only as far as the tables give reason to: see [Report.Trust]. Labels that look
	// like IDs are an error, unless Refine insists that they are classes.
	Refine bool
	// Plain asks for the paper's method instead, which ignores the classes and moves every point.
	// It is also what a source without Labels gets.
	Plain bool
	// SemiSupervised implies Refine, and learns from the target's labels, which it never
	// overrules. They may name classes that the source lacks. Without it they are never read. Under
	// Regression it instead corrects the map and the source's Values by the target's: see [Model.MappedValues].
	SemiSupervised bool
	// AutoPerplexity tries several perplexities, and takes the one whose predictions
	// agree best between neighbors in the target. It reads no target labels.
	AutoPerplexity bool
	// ClassShares, if not nil, holds each class's share of the target. The source's
	// weights are scaled to match. If it is nil, refinement estimates the shares.
	ClassShares []float64
}

// AllRows is the Sample that leaves no point out.
const AllRows = -1

// checkNames refuses an enumeration that has none.
func (c Config) checkNames() error {
	var unknown fmt.Stringer
	switch {
	case !metrics.Has(int(c.Metric)):
		unknown = c.Metric
	case !scales.Has(int(c.Scale)):
		unknown = c.Scale
	case !spaces.Has(int(c.Space)):
		unknown = c.Space
	case !maps.Has(int(c.Map)):
		unknown = c.Map
	default:
		return nil
	}
	return fmt.Errorf("%w: unknown %v", otari.ErrSettings, unknown)
}

func (c Config) check() error {
	if err := c.checkNames(); err != nil {
		return err
	}
	var fault string
	categories := slices.Compact(slices.Sorted(slices.Values(c.Categorical)))
	switch {
	case c.Plain && (c.Refine || c.SemiSupervised || c.Regression):
		fault = "a plain fit cannot also be refined, semi-supervised or a regression"
	case c.Regression && c.usesClasses():
		fault = "refinement, class shares and an automatic perplexity need classes, which a regression lacks"
	case c.Regression && c.SemiSupervised && c.mapIn(DataSpace) != Linear:
		fault = "a regression takes the target's labels only with the linear map"
	case c.Sample < AllRows:
		fault = fmt.Sprintf("a sample cannot have %d rows", c.Sample)
	case c.Distance != nil && c.Metric != SquaredEuclidean:
		fault = fmt.Sprintf("both a Distance and the metric %v are set", c.Metric)
	case c.AutoPerplexity && (c.Solver.Perplexity != 0 || c.Solver.Regularizer == otari.None):
		fault = "an automatic perplexity needs a regularizer, and no other perplexity"
	case len(categories) < len(c.Categorical) || len(categories) > 0 && categories[0] < 0:
		fault = fmt.Sprintf("the categorical columns %v must be distinct, and count from 0", c.Categorical)
	default:
		return nil
	}
	return fmt.Errorf("%w: %s", otari.ErrSettings, fault)
}

func (c Config) clone() Config {
	c.ClassShares, c.Categorical = slices.Clone(c.ClassShares), slices.Clone(c.Categorical)
	return c
}

// inForce returns the settings for a source with labels or without, in which Refine says whether it is refined.
func (c Config) inForce(labeled bool) Config {
	c.Refine = c.Refine || labeled && !c.Plain && !c.Regression
	return c
}

func (c Config) usesClasses() bool {
	return c.refines() || c.AutoPerplexity || c.ClassShares != nil
}

func (c Config) refines() bool { return c.Refine || c.SemiSupervised && !c.Regression }

// measure names how predictions are scored.
func (c Config) measure() string {
	if c.Regression {
		return "rmse"
	}
	return "accuracy"
}

// mapIn returns the map in force in a space.
func (c Config) mapIn(s Space) Map {
	return Map(rowmap.Kind(c.Map).Resolve(c.Regression, c.refines() && s == DataSpace))
}

// relaxes reports whether a side's points may lose mass.
func (c Config) relaxes(s Side) bool {
	own := [...]otari.Relaxation{otari.RelaxSource, otari.RelaxTarget}[s]
	return c.Solver.Relax == own || c.Solver.Relax == otari.RelaxBoth
}

// scale returns the scaling in force.
func (c Config) scale() Scale {
	if c.Scale == AutoScale && c.Distance == nil && (c.refines() || c.Space == ModelSpace || len(c.Categorical) > 0) {
		return Common
	}
	return c.Scale
}

// geometry returns how points are compared under a scale.
func (c Config) geometry(scale Scale) geometry.Settings {
	return geometry.Settings{
		Common:      scale == Common,
		Standardize: scale == Standardize || scale == StandardizeNormalize,
		Normalize:   scale == Normalize || scale == StandardizeNormalize,
		Metric:      pointcost.Metric(c.Metric), Distance: c.Distance, Relaxed: c.Solver.Relax != otari.Balanced,
	}
}

// problem returns how the sides become a problem.
func (c Config) problem() transport.Settings {
	return transport.Settings{
		Geometry: c.geometry(c.scale()), Classes: c.usesClasses(), ClassShares: c.ClassShares,
		KeepSigns: c.mapIn(DataSpace) == Quantile,
	}
}
