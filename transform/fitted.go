package transform

import (
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// fitted is a solved problem. It does not change once it is in a Model.
type fitted struct {
	problem
	findings
	plan    *otari.Plan
	elapsed time.Duration
	history []otari.Progress

	// These are by Space.
	forward, inverse [2]*direction
	diagnostics      [2]memo[Diagnostics]
	judgments        [2]memo[judgment]
	opinion          memo[opinion]
}

// findings are what a fit learned beside its plan.
type findings struct {
	refined bool
	// probabilities holds the target's inferred classes. Without it they come from the plan.
	probabilities *mat.Dense
	// discount is what the class term takes off the plan's cost.
	discount float64
	choices  []string      // what was chosen, and why
	linear   *space.Linear // nil for the barycentric map
}

func newFitted(p problem, plan *otari.Plan, found findings) *fitted {
	f := &fitted{problem: p, findings: found, plan: plan}
	unmapped, match, transposed := p.term.unmapped(p.term.classes), space.Match{}, plan.Transpose()
	var back *space.Linear
	if found.linear != nil {
		unmapped, back = nil, new(found.linear.Inverse())
	}
	if unmapped != nil {
		match = space.NewMatch(p.source.raw.matrix(), p.sourceShares(), p.target.raw.matrix(), p.target.shares, 0)
		for _, k := range p.categories() {
			match.From[k], match.Stretch[k], match.To[k] = 0, 1, 0
		}
	}
	for _, s := range []Space{DataSpace, ModelSpace} {
		f.forward[s] = &direction{features: p.features, from: p.source, to: p.target, space: s, plan: plan, newPoints: p.newSourcePoints, unmapped: unmapped, match: match, linear: found.linear}
		f.inverse[s] = &direction{features: p.features, from: p.target, to: p.source, space: s, plan: transposed, newPoints: p.newTargetPoints, linear: back}
	}
	return f
}

// memo holds a value from the first time that it is computed without an error.
type memo[T any] struct {
	mu    sync.Mutex
	value *T
}

func (m *memo[T]) get(compute func() (*T, error)) (*T, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.value == nil {
		value, err := compute()
		if err != nil {
			return nil, err
		}
		m.value = value
	}
	return m.value, nil
}
