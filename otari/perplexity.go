package otari

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

const (
	defaultPerplexity = 30
	// A perplexity within this ratio of its maximum is taken to be the maximum.
	perplexityRounding = 1e-10
)

// setPerplexities checks and completes the perplexities. It reports whether a
// side's are all at their maximum, which only the independent plan reaches.
func (p *Plan) setPerplexities(problem Problem) (forced bool, err error) {
	s := &p.settings
	if s.Regularizer == None {
		s.Perplexity, s.TargetPerplexity = 0, 0
		return false, nil
	}
	targetPerplexity := s.TargetPerplexity
	if targetPerplexity == 0 {
		targetPerplexity = s.Perplexity
	}
	for _, c := range []struct {
		own, other  *side
		constrained bool
		setting     string
		asked       float64
		each        []float64
	}{
		{&p.source, &p.target, s.Constraint != Target, "perplexity", s.Perplexity, problem.SourcePerplexities},
		{&p.target, &p.source, s.Constraint == Target || s.Constraint == Both, "target perplexity", targetPerplexity, problem.TargetPerplexities},
	} {
		if !c.constrained {
			if c.each != nil {
				return false, fmt.Errorf("%w: the constraint %v has no use for %s perplexities", ErrSettings, s.Constraint, c.own.name)
			}
			continue
		}
		c.own.most = slices.Min(row.ProductPerplexities(s.penalty(), c.own.weights, c.other.weights))
		if err := c.own.setLeast(c.setting, c.asked, c.each); err != nil {
			return false, err
		}
		forced = forced || slices.Min(c.own.least) == c.own.ceiling()
	}
	s.Perplexity, s.TargetPerplexity = p.source.perplexity, p.target.perplexity
	if s.Constraint == Global && s.Regularizer != Entropic && !uniform(p.source.weights) && !uniform(p.target.weights) {
		forced = false // Other plans then have a lower total penalty.
	}
	return forced, nil
}

func uniform(weights []float64) bool { return slices.Min(weights) == slices.Max(weights) }

// setLeast sets each point's least perplexity, from each or else from asked.
func (s *side) setLeast(setting string, asked float64, each []float64) (err error) {
	if each != nil {
		if len(s.weighted) < s.size { // Those without weight are mapped later.
			if s.asked, err = s.feasibleEach(s.name, each, s.size, rows.All(s.size)); err != nil {
				return err
			}
		}
		if s.least, err = s.feasibleEach(s.name, each, s.size, s.weighted); err == nil {
			s.perplexity = slices.Sorted(slices.Values(s.least))[len(s.least)/2]
		}
		return err
	}
	if asked == 0 {
		asked = max(1, min(defaultPerplexity, s.most/2))
	}
	least, err := s.feasible(setting, asked)
	s.perplexity, s.least = asked, slices.Repeat([]float64{least}, len(s.weights))
	return err
}

// ceiling returns the highest perplexity that a finite smoothing is asked to reach.
func (s *side) ceiling() float64 { return max(1, s.most*(1-perplexityRounding)) }

// feasible checks a perplexity, and returns it lowered to the ceiling.
func (s *side) feasible(setting string, asked float64) (float64, error) {
	if asked >= 1 && asked <= s.most*(1+perplexityRounding) {
		return min(asked, s.ceiling()), nil
	}
	return 0, &RangeError{Setting: setting, Value: asked, Min: 1, Max: s.most}
}

// feasibleEach is like feasible for the chosen ones among count points.
func (s *side) feasibleEach(input string, each []float64, count int, chosen []int) (least []float64, err error) {
	if len(each) != count {
		return nil, &InputError{input, Perplexities, -1, -1, fmt.Errorf("%w: %d given for %d points", ErrShape, len(each), count)}
	}
	least = make([]float64, len(chosen))
	for k, i := range chosen {
		if least[k], err = s.feasible("perplexity", each[i]); err != nil {
			return nil, &InputError{input, Perplexities, i, -1, err}
		}
	}
	return least, nil
}
