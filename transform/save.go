package transform

import (
	"fmt"
	"io"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/record"
	"github.com/go-otari/otari/transform/internal/rowmap"
)

// The causes of a failure to load.
var (
	// ErrDamaged means that the data are truncated, changed or not a model.
	ErrDamaged = codec.ErrDamaged
	// ErrVersion means that a newer release saved the model.
	ErrVersion = codec.ErrVersion
)

// LoadOptions supply what a file cannot hold. Each must be set exactly if it was
// set for the fit.
type LoadOptions struct {
	Distance func(source, target []float64) float64
	Penalty  otari.Penalty
}

// Save writes the fitted model, which holds the source and target points. Every
// later release can load it.
func (m *Model) Save(w io.Writer) error {
	f, err := m.usable()
	if err != nil {
		return err
	}
	plan, err := f.plan.MarshalBinary()
	if err != nil {
		return err
	}
	saved := record.Model{Settings: m.config.record(), Findings: f.found, Plan: plan}
	return codec.File{Version: codec.Version, Model: saved.Encode(f.problem)}.Write(w)
}

// SaveFile is like Save. If it fails, a file that was there stays whole.
func (m *Model) SaveFile(path string) error { return atomicfile.Write(path, m.Save) }

// Load reads a model that Save wrote, or the model within a saved adapter. It maps
// points exactly as the saved one did.
func Load(r io.Reader, options LoadOptions) (*Model, error) {
	file, err := codec.Read(r)
	if err != nil {
		return nil, err
	}
	saved, p, err := record.Decode(file)
	switch own := saved.Settings.OwnDistance; {
	case err != nil:
		return nil, err
	case own && options.Distance == nil:
		const form = "%w: the model was fitted with a Distance of your own, which must be supplied again"
		return nil, fmt.Errorf(form, otari.ErrSettings)
	case !own && options.Distance != nil:
		return nil, fmt.Errorf("%w: the model was fitted without a Distance", otari.ErrSettings)
	}
	config := configOf(saved.Settings)
	if config.checkNames() != nil || !scales.Has(saved.Scale) {
		return nil, fmt.Errorf("%w: invalid settings", ErrDamaged)
	}
	config.Distance, config.Solver.Penalty = options.Distance, options.Penalty
	p.Pair.Settings = config.geometry(Scale(saved.Scale))
	plan, err := otari.UnmarshalPlan(saved.Plan, p.Cost(), options.Penalty)
	if err != nil {
		return nil, err
	}
	m := NewModel(config)
	m.fitted.Store(newFitted(p, plan, saved.Findings))
	return m, nil
}

// LoadFile is like Load, for the named file.
func LoadFile(path string, options LoadOptions) (m *Model, err error) {
	err = codec.Open(path, func(r io.Reader) error {
		m, err = Load(r, options)
		return err
	})
	return m, err
}

// record returns the settings as a file holds them, and configOf is its inverse.
func (c Config) record() record.Settings {
	return record.Settings{
		Solver: c.Solver, Metric: int(c.Metric), Scale: int(c.Scale), Space: int(c.Space), Map: rowmap.Kind(c.Map),
		Categorical: c.Categorical, ClassShares: c.ClassShares, Regression: c.Regression, Impute: c.Impute,
		Refine: c.Refine, Plain: c.Plain, SemiSupervised: c.SemiSupervised, AutoPerplexity: c.AutoPerplexity,
		OwnDistance: c.Distance != nil, Sample: c.Sample,
	}
}

func configOf(s record.Settings) Config {
	return Config{
		Solver: s.Solver, Metric: Metric(s.Metric), Scale: Scale(s.Scale), Space: Space(s.Space), Map: Map(s.Map),
		Categorical: s.Categorical, ClassShares: s.ClassShares, Regression: s.Regression, Impute: s.Impute,
		Refine: s.Refine, Plain: s.Plain, SemiSupervised: s.SemiSupervised, AutoPerplexity: s.AutoPerplexity,
		Sample: s.Sample,
	}
}
