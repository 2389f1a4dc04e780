package transform

import (
	"cmp"
	"fmt"
	"io"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/record"
	"github.com/go-otari/otari/transform/internal/transport"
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
	p := f.problem
	r := saved{
		version: codec.Version, config: m.config, ownDistance: m.config.Distance != nil, found: f.found, allNumbers: m.config.Regression && f.found.undone >= 0,
		source: record.NewSide(p.Pair.Source, p.SourceDomains), target: record.NewSide(p.Pair.Target, p.TargetDomains),
		coding: p.Pair.Coding, classes: p.Classes, discounts: p.Discounts,
	}
	r.plan, err = f.plan.MarshalBinary()
	if err != nil {
		return err
	}
	return codec.File{Version: r.version, Model: codec.Encode(r.fields)}.Write(w)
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
	s := saved{version: file.Version}
	if err := codec.Decode(file.Model, s.fields); err != nil {
		return nil, err
	}
	if s.ownDistance && options.Distance == nil {
		return nil, fmt.Errorf("%w: the model was fitted with a Distance of your own, which must be supplied again", otari.ErrSettings)
	} else if !s.ownDistance && options.Distance != nil {
		return nil, fmt.Errorf("%w: the model was fitted without a Distance", otari.ErrSettings)
	}
	s.config.Distance, s.config.Solver.Penalty = options.Distance, options.Penalty
	p, err := s.problem()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	plan, err := otari.UnmarshalPlan(s.plan, p.Cost(), options.Penalty)
	if err != nil {
		return nil, err
	}
	m := NewModel(s.config)
	m.fitted.Store(newFitted(p, plan, s.found))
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

// problem returns the one that was saved.
func (r *saved) problem() (transport.Problem, error) {
	p := transport.Problem{Classes: r.classes, Discounts: r.discounts}
	p.Pair = geometry.Pair{Coding: r.coding, Settings: r.config.geometry(r.found.scale)}
	var sourceErr, targetErr error
	p.Pair.Source, p.SourceDomains, sourceErr = r.source.Build("source", r.coding)
	p.Pair.Target, p.TargetDomains, targetErr = r.target.Build("target", r.coding)
	return p, cmp.Or(sourceErr, targetErr)
}
