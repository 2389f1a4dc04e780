package adapters

import (
	"errors"
	"io"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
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
	s := saved{schema: *f.schema, config: a.config, classes: f.classes.names}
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
	var s saved
	settings := model.Config()
	source, _ := model.Samples()
	_, features := source.Points.Dims()
	err = codec.Decode(file.Schema, func(c *codec.Codec) {
		s.fields(c)
		count := len(newClasses(s.classes).names)
		c.Require(len(s.features) == features && count == len(s.classes) && (settings.ClassShares == nil || len(settings.ClassShares) == count), "schema")
		largest := -1
		for _, class := range source.Labels {
			largest = max(largest, class)
		}
		c.Require(largest == count-1, "classes")
	})
	if err != nil {
		return nil, err
	}
	a := &OTARIAdapter{config: s.config.withModel(settings, s.classes)}
	a.fitted.Store(newFit(&s.schema, s.classes).withModel(model))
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
}
