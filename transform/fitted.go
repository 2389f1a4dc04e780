package transform

import (
	"sync"
	"time"

	"github.com/go-otari/otari/otari"
)

// fitted is a solved problem. It does not change once it is in a Model.
type fitted struct {
	problem
	plan             *otari.Plan
	forward, inverse *direction

	refined bool
	// discounted is what the class term takes off the plan's cost.
	discounted float64
	choices    []string // what was chosen, and why
	elapsed    time.Duration
	history    []otari.Progress

	diagnostics memo[Diagnostics]
}

func newFitted(p problem, plan *otari.Plan) *fitted {
	return &fitted{
		problem: p, plan: plan,
		forward: &direction{from: p.source, to: p.target, plan: plan, newPoints: p.newSourcePoints},
		inverse: &direction{from: p.target, to: p.source, plan: plan.Transpose(), newPoints: p.newTargetPoints},
	}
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
