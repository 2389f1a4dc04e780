package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Memo holds a value from the first time that it is computed without an error. Unlike
// sync.OnceValues it tries again after one, such as a canceled context.
type Memo[T any] struct {
	value T
	known atomic.Bool
	once  sync.Once
	turn  chan struct{} // full while a call computes
}

// Get returns the value, and computes it if need be. It waits for another call that is doing so, but
// only until the context ends.
func (m *Memo[T]) Get(ctx context.Context, compute func() (T, error)) (none T, err error) {
	if m.known.Load() {
		return m.value, nil
	}
	m.once.Do(func() { m.turn = make(chan struct{}, 1) })
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	if !m.known.Load() {
		m.value, err = compute()
		m.known.Store(err == nil)
	}
	return m.value, err
}
