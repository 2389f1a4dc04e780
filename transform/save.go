package transform

import (
	"cmp"
	"fmt"
	"io"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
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
	r := record{
		version: codec.Version, config: m.config, ownDistance: m.config.Distance != nil, found: f.found,
		source: sideRecord{p.Pair.Source.Raw, p.Pair.Source.Scaling, p.SourceDomains.Domains, p.SourceDomains.Signs},
		target: sideRecord{p.Pair.Target.Raw, p.Pair.Target.Scaling, p.TargetDomains.Domains, p.TargetDomains.Signs},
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
	saved := record{version: file.Version}
	if err := codec.Decode(file.Model, saved.fields); err != nil {
		return nil, err
	}
	if saved.ownDistance && options.Distance == nil {
		return nil, fmt.Errorf("%w: the model was fitted with a Distance of your own, which must be supplied again", otari.ErrSettings)
	} else if !saved.ownDistance && options.Distance != nil {
		return nil, fmt.Errorf("%w: the model was fitted without a Distance", otari.ErrSettings)
	}
	saved.config.Distance, saved.config.Solver.Penalty = options.Distance, options.Penalty
	p, err := saved.problem()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	plan, err := otari.UnmarshalPlan(saved.plan, p.Cost(), options.Penalty)
	if err != nil {
		return nil, err
	}
	m := NewModel(saved.config)
	m.fitted.Store(newFitted(p, plan, saved.found))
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
func (r *record) problem() (transport.Problem, error) {
	p := transport.Problem{Classes: r.classes, Discounts: r.discounts}
	p.Pair = geometry.Pair{Coding: r.coding, Settings: r.config.geometry(r.found.scale)}
	var sourceErr, targetErr error
	p.Pair.Source, p.SourceDomains, sourceErr = r.source.side("source", r.coding)
	p.Pair.Target, p.TargetDomains, targetErr = r.target.side("target", r.coding)
	return p, cmp.Or(sourceErr, targetErr)
}

func (r sideRecord) side(name string, coding space.Coding) (*geometry.Side, domains.Alignment, error) {
	r.raw.Name, r.scaling.Scaler.Coding = name, coding
	alignment := domains.Alignment{Domains: r.domains, Coding: coding, Side: name, Signs: r.signs}
	raw, err := r.raw.WithShares(alignment.Weights(r.raw))
	if err := cmp.Or(err, checkLevels(raw, coding.Categories())); err != nil {
		return nil, alignment, err
	}
	side, err := geometry.NewSide(raw, r.scaling)
	return side, alignment, err
}
