package parallel

import "sync"

// Memo holds a value from the first time that it is computed without an error. Unlike
// sync.OnceValues it tries again after one, such as a canceled context.
type Memo[T any] struct {
	mu    sync.Mutex
	value T
	known bool
}

// Get returns the value, and computes it if need be.
func (m *Memo[T]) Get(compute func() (T, error)) (_ T, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.known {
		m.value, err = compute()
		m.known = err == nil
	}
	return m.value, err
}
