package otari

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/otari/internal/simplex"
)

// MarshalBinary returns the plan without its costs, in a size that grows with the
// number of points. Of a plan by Dykstra's method it keeps the dual variables,
// which give the entries to the tolerance.
func (p *Plan) MarshalBinary() ([]byte, error) { return codec.Encode(p.fields), nil }

// UnmarshalPlan restores what MarshalBinary returned, given the same costs and, if
// the plan had one, the same Penalty. It does not read the costs.
func UnmarshalPlan(data []byte, cost Cost, penalty Penalty) (*Plan, error) {
	rows, columns, err := costDims(cost)
	if err != nil {
		return nil, err
	}
	p := &Plan{costs: cost}
	if err := codec.Decode(data, p.fields); err != nil {
		return nil, err
	}
	if p.source.size != rows || p.target.size != columns {
		return nil, fmt.Errorf("%w: the plan is %d×%d, and the cost %d×%d", ErrShape, p.source.size, p.target.size, rows, columns)
	}
	if custom := p.settings.Regularizer == Custom; custom && penalty == nil {
		return nil, fmt.Errorf("%w: the plan was solved with a Penalty of your own, which must be supplied again", ErrSettings)
	} else if !custom && penalty != nil {
		return nil, fmt.Errorf("%w: the plan was solved without a Penalty", ErrSettings)
	} else if custom {
		if err := checkPenalty(penalty); err != nil {
			return nil, err
		}
	}
	p.settings.Penalty, p.source.name, p.target.name = penalty, "source", "target"
	p.table = costs.Stream(newSubset(cost, p.source.weighted, p.target.weighted))
	if p.independent {
		p.setProduct()
	} else if p.settings.Regularizer == None {
		p.setEntries(p.entries)
	}
	return p, nil
}

func (p *Plan) fields(c *codec.Codec) {
	version, s := 1, &p.settings
	if s.Relax != Balanced {
		version = 2 // Only a relaxed plan needs it.
	}
	codec.Int(c, &version)
	c.Require(version == 1 || version == 2, "plan version")
	c.Fields(s, codec.SolverInts)
	codec.Int(c, &p.iterations)
	c.Fields(s, codec.SolverFloats)
	c.Float(&p.cost, &p.gap, &p.residuals.Marginal, &p.residuals.Perplexity, &p.residuals.Slackness)
	c.Bool(&p.converged)
	c.Bool(&p.independent)
	c.Require(regularizers.Has(int(s.Regularizer)) && constraints.Has(int(s.Constraint)) && methods.Has(int(s.Method)), "settings")
	exact := s.Regularizer == None
	c.Require(!exact || !p.independent, "kind of plan")
	p.source.fields(c, !p.independent, !p.independent && !exact)
	p.target.fields(c, !p.independent, !p.independent && !exact)
	c.Require(exact || (s.Constraint != Source && s.Constraint != Both || p.source.least != nil) &&
		(s.Constraint != Target && s.Constraint != Both || p.target.least != nil), "perplexities")
	codec.List(c, &p.entries, func(e *simplex.Entry) {
		codec.Int(c, &e.Row)
		codec.Int(c, &e.Column)
		c.Float(&e.Mass)
		c.Require(e.Row >= 0 && e.Row < len(p.source.weights) && e.Column >= 0 && e.Column < len(p.target.weights), "entry")
	})
	if version == 2 {
		codec.Int(c, &s.Relax)
		c.Float(&s.RelaxCost)
		c.Require(s.Relax != Balanced && s.RelaxCost > 0 && s.checkRelaxation() == nil, "relaxation")
		for _, side := range []*side{&p.source, &p.target} {
			c.Floats(&side.masses)
			c.Require(side.masses == nil || !p.independent && len(side.masses) == len(side.weights) && slices.Min(side.masses) >= 0, "masses")
		}
	}
}

func (s *side) fields(c *codec.Codec, hasPotentials, hasSmoothing bool) {
	codec.Int(c, &s.size)
	c.Ints(&s.weighted)
	c.Float(&s.meanWeight, &s.perplexity, &s.most, &s.duals.Floor)
	c.Floats(&s.weights, &s.perplexities, &s.asked, &s.least, &s.duals.Coarse, &s.duals.Fine, &s.duals.Smoothing)
	n := len(s.weighted)
	sized := func(v []float64, present bool) bool { return present && len(v) == n || !present && v == nil }
	if c.Require(n > 0 && sized(s.weights, true) && sized(s.perplexities, true) && sized(s.least, s.least != nil) &&
		sized(s.duals.Coarse, hasPotentials) && sized(s.duals.Fine, hasPotentials) && sized(s.duals.Smoothing, hasSmoothing), "side of the plan") {
		ascending := slices.IsSorted(s.weighted) && len(slices.Compact(slices.Clone(s.weighted))) == n
		c.Require(ascending && s.weighted[0] >= 0 && s.weighted[n-1] < s.size && slices.Min(s.weights) > 0, "weights")
	}
}
