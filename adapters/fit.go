package adapters

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// fit is the result of fitting.
type fit struct {
	*schema
	*shared
	classes *vocabulary
	model   *transform.Model
	extent  func() (extent, error) // see checkUnits
}

func newFit(s *schema, classes *vocabulary) *fit {
	return &fit{schema: s, shared: newShared(s, classes), classes: classes}
}

// withModel returns the fit with the given model.
func (f fit) withModel(model *transform.Model) *fit {
	f.model, f.extent = model, sync.OnceValues(func() (extent, error) { return newExtent(model) })
	return &f
}

// input is a fit whose model has yet to see the samples.
type input struct {
	*fit
	source, target           transform.Sample
	sourceTable, targetTable *table
}

// open checks the frames. If there is no fit yet, it begins one on their columns.
func (in *input) open(config Config, source, target dataframe.DataFrame) (err error) {
	if in.sourceTable, err = newTable("source", source); err != nil {
		return err
	}
	if in.targetTable, err = newTable("target", target); err != nil || in.fit != nil {
		return err
	}
	s, err := newSchema(config, in.sourceTable, in.targetTable)
	if err != nil {
		return err
	}
	var labels []string
	if s.label != "" && !s.regression {
		labels = in.sourceTable.texts(s.label)
	}
	in.fit = newFit(s, collect(labels))
	return nil
}

func prepare(config Config, source, target dataframe.DataFrame) (in *input, err error) {
	in = &input{}
	if err := in.open(config, source, target); err != nil {
		return nil, err
	}
	if in.label == "" && (config.Refine || config.SemiSupervised || config.AutoPerplexity || config.ClassShares != nil) {
		return nil, fmt.Errorf("%w: refinement, semi-supervision, class shares and an automatic perplexity need a label column", otari.ErrSettings)
	}
	if !config.Plain && !config.Refine && !config.SemiSupervised && in.hasMeasuredLabel(in.sourceTable) {
		return nil, in.sourceTable.fault(in.label, -1, transform.ErrNotClasses)
	}
	if in.source, err = in.sample(in.sourceTable, sourceSide, true, true); err != nil {
		return nil, err
	}
	if config.SemiSupervised {
		if _, err := in.targetTable.find(in.label); err != nil {
			return nil, err
		}
		if in.fit, err = in.withClassesOf(in.targetTable, config); err != nil {
			return nil, err
		}
	}
	if in.target, err = in.sample(in.targetTable, targetSide, config.SemiSupervised, true); err != nil {
		return nil, err
	}
	// A column in both frames is meant for whichever side is constrained.
	if in.source.Perplexities != nil && in.target.Perplexities != nil && config.Constraint != otari.Both {
		if config.Constraint == otari.Target {
			in.source.Perplexities = nil
		} else {
			in.target.Perplexities = nil
		}
	}
	settings := config.model()
	settings.Categorical = in.categories()
	settings.ClassShares, err = in.classShares(config.ClassShares, in.source)
	in.fit = in.withModel(transform.NewModel(settings))
	return in, err
}

// withClassesOf returns the fit with the classes that only a target's labels name. Class shares leave no room for any.
func (f *fit) withClassesOf(target *table, config Config) (*fit, error) {
	if f.regression || config.ClassShares != nil || !target.has(f.label) {
		return f, nil
	}
	texts := target.texts(f.label)
	classes := f.classes.with(texts)
	for _, name := range classes.names[len(f.classes.names):] {
		if meansUnknown(name) {
			const form = "%w: %q is no class of the source; an empty cell marks an unknown label"
			return nil, target.fault(f.label, slices.Index(texts, name), fmt.Errorf(form, transform.ErrLabels, name))
		}
	}
	return newFit(f.schema, classes), nil
}

// sourceClasses counts the classes of a fit that its source names. They come first.
func (f *fit) sourceClasses() int {
	if !f.model.Config().SemiSupervised {
		return len(f.classes.names)
	}
	source, _ := f.model.Samples()
	return slices.Max(append(source.Labels, -1)) + 1
}

// take returns the samples and forgets them, so that they are freed once a model has its copy.
func (in *input) take() (source, target transform.Sample) {
	source, target, in.source, in.target = in.source, in.target, source, target
	return source, target
}

// The sides of a fit.
const sourceSide, targetSide = 0, 1

// sample returns the numbers that a model needs of a table from one side's domain.
func (f *fit) sample(t *table, side int, withLabels, fitting bool) (sample transform.Sample, err error) {
	features := f.ownFeatures(side)
	if t.name == "input" { // New rows can do without those that only their side has.
		features = slices.DeleteFunc(features, func(k int) bool { return f.oneSided(k) && !t.has(f.features[k]) })
	}
	sample.Lacking = rows.Where(rows.All(len(f.features)), func(k int) bool {
		_, read := slices.BinarySearch(features, k)
		return !read
	})
	if sample.Points, err = f.points(t, features, fitting); err != nil {
		return sample, err
	}
	if sample.Weights, err = f.optional(t, f.weight, fitting); err != nil {
		return sample, err
	}
	if sample.Domains, err = f.domainsOf(t, side); err != nil {
		return sample, err
	}
	if withLabels && f.regression && fitting {
		if sample.Values, err = f.values(t); err != nil {
			return sample, err
		}
	} else if withLabels && !f.regression && f.label != "" && t.has(f.label) {
		sample.Labels = f.classes.encode(t.texts(f.label))
	}
	sample.Perplexities, err = f.optional(t, f.perplexity, true)
	return sample, err
}

// classShares puts shares by name into the order of the classes.
func (f *fit) classShares(named map[string]float64, source transform.Sample) ([]float64, error) {
	if named == nil {
		return nil, nil
	}
	names := slices.Sorted(maps.Keys(named))
	codes, shares := f.classes.encode(names), make([]float64, len(f.classes.names))
	for k, code := range codes {
		if code < 0 || code == len(shares) {
			return nil, fmt.Errorf("%w: %q has a share, but is not a class of the source", otari.ErrSettings, names[k])
		}
		shares[code] += named[names[k]]
	}
	weighted := map[int]bool{}
	for i, class := range source.Labels {
		weighted[class] = weighted[class] || source.Weights == nil || source.Weights[i] != 0
	}
	for code, name := range f.classes.names {
		if shares[code] > 0 && !weighted[code] {
			return nil, fmt.Errorf("%w: the class %q has a share, but no source row with weight", otari.ErrSettings, name)
		}
		if weighted[code] && !slices.Contains(codes, code) {
			return nil, fmt.Errorf("%w: the class %q has no share", otari.ErrSettings, name)
		}
	}
	return shares, nil
}
