package adapters

import (
	"maps"
	"slices"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Config holds an adapter's settings. The zero value is plain OTARI. With a Label the fit is refined, and
// [RecommendedConfig] also takes the frames as they come.
type Config struct {
	// Label names the source's class column, if it has one. The target may lack
	// it, and its labels are not read by Fit unless SemiSupervised is set.
	Label string
	// Weight names a column of row weights, if there is one. A frame without it
	// has equal weights.
	Weight string
	// PerplexityColumn names a column that gives each row its own perplexity, if
	// there is one. A frame without it uses Perplexity or TargetPerplexity.
	PerplexityColumn string
	// Domain names a column that says which site, batch or subject each row is from, in either
	// frame or both. It is not a feature. See Domains in [transform.Sample].
	Domain string
	// Features names the columns to adapt. Nil means the source's numeric columns, other than IDs, counters,
	// dates and those named in this Config. They are matched by name.
	Features []string
	// SharedFeatures lets the frames have different features, and compares rows by those that both
	// have. Mapped rows get the other frame's own features through the plan, and lose theirs.
	// In [transform.ModelSpace] they have just the shared ones.
	SharedFeatures bool
	// Keep names source columns that pass through unchanged although they are
	// numeric. Other columns that are not features pass through anyway.
	Keep []string
	// Categorical names columns of any type that are features too, and are compared as
	// categories. AutoCategorical adds the text and boolean columns whose levels both frames
	// share, other than IDs, dates, free text and whatever could identify a person.
	// See [transform.Config] for what is done with them.
	Categorical     []string
	AutoCategorical bool
	// Impute fills gaps in the features, as [transform.Config] describes. Without it they are
	// errors, except for a missing category in new rows.
	Impute bool
	// NAValues are more words and numbers that mean a gap, in the features and in a Regression's label. Codes such
	// as −9999 need not be named if they are far from all other values.
	NAValues []string
	// Grid is the form of the grids that Instances, TargetInstances and a Classifier make.
	Grid GridForm

	// These are described at [otari.Settings].
	Regularizer      otari.Regularizer
	Penalty          otari.Penalty
	Constraint       otari.Constraint
	Method           otari.Method
	Perplexity       float64
	TargetPerplexity float64
	Relax            otari.Relaxation
	RelaxCost        float64
	Tolerance        float64
	MaxIterations    int
	MemoryBudget     int64
	Progress         func(otari.Progress)

	// These are described at [transform.Config]. Distance gets the features in
	// the order of the adapter's Features method.
	Metric   transform.Metric
	Distance func(source, target []float64) float64
	Scale    transform.Scale
	Space    transform.Space
	Map      transform.Map
	// Regression says that the Label is a number to predict. It makes Linear the default
	// Map, and NumericClass the default Grid.
	Regression bool
	// Sample is the most rows of a frame that the transport is solved on, as [transform.Config] describes.
	Sample int

	// Plain asks for the paper's method although there is a Label.
	Plain bool

	// These are described at [transform.Config] too, and need a Label. With SemiSupervised the target
	// needs that column, in which an empty cell means unknown. ClassShares names
	// every class of the source.
	Refine         bool
	SemiSupervised bool
	AutoPerplexity bool
	ClassShares    map[string]float64
}

// RecommendedConfig returns the settings that we recommend for a source with classes in the given
// column, as the command's --auto does. They compare text columns as
// categories, fill gaps, and allow the frames to have different columns.
//
// For KNN also set Space to [transform.ModelSpace]. For a label that is a number, set Regression.
func RecommendedConfig(label string) Config {
	return Config{Label: label, AutoCategorical: true, Impute: true, SharedFeatures: true}
}

func (c Config) clone() Config {
	c.Features, c.Keep, c.ClassShares = slices.Clone(c.Features), slices.Clone(c.Keep), maps.Clone(c.ClassShares)
	c.Categorical, c.NAValues = slices.Clone(c.Categorical), slices.Clone(c.NAValues)
	return c
}

// learnedLabel returns the target's column that a fit learns from, if any.
func (c Config) learnedLabel() string {
	if c.SemiSupervised {
		return c.Label
	}
	return ""
}

func (c Config) grid() GridForm {
	if c.Regression && c.Grid == CategoricalClass {
		return NumericClass
	}
	return c.Grid
}

// columns returns the settings that are about those, and withColumns is its inverse.
func (c Config) columns() columns.Request {
	return columns.Request{
		Label: c.Label, Weight: c.Weight, Perplexity: c.PerplexityColumn, Domain: c.Domain,
		Features: c.Features, Keep: c.Keep, Categorical: c.Categorical, NAValues: c.NAValues, Plain: c.Plain,
		Shared: c.SharedFeatures, AutoCategorical: c.AutoCategorical, Impute: c.Impute, Regression: c.Regression,
	}
}

func (c Config) withColumns(r columns.Request) Config {
	c.Label, c.Weight, c.PerplexityColumn, c.Domain = r.Label, r.Weight, r.Perplexity, r.Domain
	c.Features, c.Keep, c.Categorical = r.Features, r.Keep, r.Categorical
	c.SharedFeatures, c.AutoCategorical, c.NAValues = r.Shared, r.AutoCategorical, r.NAValues
	return c
}

// model returns the settings of the model, all but the class shares and the categories.
func (c Config) model() transform.Config {
	return transform.Config{
		Solver: otari.Settings{
			Regularizer: c.Regularizer, Penalty: c.Penalty, Constraint: c.Constraint, Method: c.Method,
			Perplexity: c.Perplexity, TargetPerplexity: c.TargetPerplexity, Relax: c.Relax, RelaxCost: c.RelaxCost,
			Tolerance: c.Tolerance, MaxIterations: c.MaxIterations, MemoryBudget: c.MemoryBudget, Progress: c.Progress,
		},
		Metric: c.Metric, Distance: c.Distance, Scale: c.Scale, Space: c.Space, Map: c.Map,
		Regression: c.Regression, Impute: c.Impute, Plain: c.Plain, Refine: c.Refine,
		SemiSupervised: c.SemiSupervised, AutoPerplexity: c.AutoPerplexity, Sample: c.Sample,
	}
}

// withModel is the inverse of model.
func (c Config) withModel(m transform.Config, classes []string) Config {
	s := m.Solver
	c.Regularizer, c.Penalty, c.Constraint, c.Method = s.Regularizer, s.Penalty, s.Constraint, s.Method
	c.Perplexity, c.TargetPerplexity, c.Relax, c.RelaxCost = s.Perplexity, s.TargetPerplexity, s.Relax, s.RelaxCost
	c.Tolerance, c.MaxIterations, c.MemoryBudget, c.Progress = s.Tolerance, s.MaxIterations, s.MemoryBudget, s.Progress
	c.Metric, c.Distance, c.Scale, c.Space, c.Map = m.Metric, m.Distance, m.Scale, m.Space, m.Map
	c.Regression, c.Impute, c.Plain, c.Refine = m.Regression, m.Impute, m.Plain, m.Refine
	c.SemiSupervised, c.AutoPerplexity, c.Sample = m.SemiSupervised, m.AutoPerplexity, m.Sample
	if m.ClassShares != nil {
		c.ClassShares = map[string]float64{}
	}
	for code, share := range m.ClassShares {
		c.ClassShares[classes[code]] = share
	}
	return c
}
