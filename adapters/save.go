package adapters

import (
	"errors"
	"io"
	"slices"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// Save writes the fitted adapter: its columns, classes, settings and model, which
// holds the features of both frames. Every later release can load it.
func (a *OTARIAdapter) Save(w io.Writer) error {
	f := a.fitted.Load()
	if f == nil {
		return transform.ErrNotFitted
	}
	file, err := codec.Capture(f.model.Save)
	if err != nil {
		return err
	}
	s := saved{version: file.Version, schema: *f.schema, config: a.config, classes: f.classes.names}
	file.Schema = codec.Encode(s.fields)
	return file.Write(w)
}

// SaveFile is like Save. If it fails, a file that was there stays whole.
func (a *OTARIAdapter) SaveFile(path string) error { return atomicfile.Write(path, a.Save) }

// Load reads an adapter that Save wrote. It gives exactly the results that the saved
// one did. A file that it cannot read gives an error that wraps
// [transform.ErrDamaged] or [transform.ErrVersion].
func Load(r io.Reader, options transform.LoadOptions) (*OTARIAdapter, error) {
	file, err := codec.Read(r)
	if err != nil {
		return nil, err
	}
	if len(file.Schema) == 0 {
		return nil, errors.New("the model was fitted on matrices and has no column names: load it with package transform")
	}
	model, err := transform.Load(file.Reader(), options)
	if err != nil {
		return nil, err
	}
	s := saved{version: file.Version, schema: schema{domains: [2]*vocabulary{newVocabulary(nil), newVocabulary(nil)}}}
	settings := model.Config()
	source, target := model.Samples()
	_, features := source.Points.Dims()
	err = codec.Decode(file.Schema, func(c *codec.Codec) {
		s.fields(c)
		count := len(s.classes)
		c.Require(len(s.features) == features && (settings.ClassShares == nil || len(settings.ClassShares) == count), "schema")
		largest := -1
		for _, class := range slices.Concat(source.Labels, target.Labels) {
			largest = max(largest, class)
		}
		c.Require(largest == count-1, "classes")
		for side, domains := range [][]int{source.Domains, target.Domains} {
			c.Require(domains == nil || slices.Max(domains) < len(s.domains[side].names), "domains")
		}
		c.Require(s.matches(model), "levels")
		report, _ := model.Report() // It has been fitted.
		for _, d := range report.Domains {
			c.Require(d.Domain < len(s.domains[d.Table].names), "domains")
		}
	})
	if err != nil {
		return nil, err
	}
	s.impute, s.regression, s.lacking = settings.Impute, settings.Regression, [2][]int{source.Lacking, target.Lacking}
	a := &OTARIAdapter{config: s.config.withModel(settings, s.classes)}
	a.fitted.Store(newFit(&s.schema, newVocabulary(s.classes)).withModel(model))
	return a, nil
}

// LoadFile is like Load, for the named file.
func LoadFile(path string, options transform.LoadOptions) (a *OTARIAdapter, err error) {
	err = codec.Open(path, func(r io.Reader) error {
		a, err = Load(r, options)
		return err
	})
	return a, err
}

// saved is the schema section of a file.
type saved struct {
	version int
	schema
	config  Config // its columns, as the user named them
	classes []string
}

func (s *saved) fields(c *codec.Codec) {
	for _, v := range []*string{&s.label, &s.weight, &s.perplexity, &s.config.Label, &s.config.Weight, &s.config.PerplexityColumn} {
		c.String(v)
	}
	for _, v := range []*[]string{&s.features, &s.classes, &s.config.Features, &s.config.Keep} {
		c.Strings(v)
	}
	if s.version >= 2 {
		s.fieldsSince2(c)
	}
	if s.version >= 3 {
		c.Bool(&s.config.SharedFeatures)
	}
}

// fieldsSince2 handles what version 2 added. The zero values are how version 1 behaved.
func (s *saved) fieldsSince2(c *codec.Codec) {
	c.Strings(&s.config.Categorical)
	c.Bool(&s.config.AutoCategorical)
	codec.Int(c, &s.config.Grid)
	c.Strings(&s.notes)
	c.String(&s.domain)
	c.String(&s.config.Domain)
	for side, known := range s.domains {
		names := known.names
		c.Strings(&names)
		s.domains[side] = newVocabulary(names)
	}
	var categories [][]string // each a name, its missing cell and its levels
	for _, name := range rows.Pick(s.features, s.categories()) {
		categories = append(categories, append([]string{name, s.levels[name].missing}, s.levels[name].names...))
	}
	if codec.List(c, &categories, c.Strings); !c.Reading() {
		return
	}
	s.levels = map[string]*levels{}
	for _, texts := range categories {
		if c.Require(len(texts) >= 2 && slices.Contains(s.features, texts[0]), "category") {
			s.levels[texts[0]] = &levels{newVocabulary(texts[2:]), texts[1]}
		}
	}
}

// matches reports whether the schema has the model's categories, and names all their levels.
func (s *saved) matches(model *transform.Model) bool {
	if !slices.Equal(s.categories(), model.Config().Categorical) {
		return false
	}
	return !slices.ContainsFunc(model.Axes(), func(axis transform.Axis) bool {
		return axis.Level >= 0 && axis.Level >= len(s.levels[s.features[axis.Feature]].names)
	})
}
