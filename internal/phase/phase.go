// Package phase lets a long job tell whoever watches its context what it is doing.
package phase

import (
	"context"
	"sync/atomic"
)

// Phase is a part of a job.
type Phase struct {
	Name  string
	Total int // of its work, or 0 if that is unknown
	done  atomic.Int64
}

// Add records finished work.
func (p *Phase) Add(work int) { p.done.Add(int64(work)) }

// Done returns how much of the work is finished.
func (p *Phase) Done() int { return int(p.done.Load()) }

// Watcher holds the phase that began last.
type Watcher = atomic.Pointer[Phase]

type key struct{}

// Watch returns a context whose phases go to the watcher, or nowhere if that is nil.
func Watch(ctx context.Context, w *Watcher) context.Context { return context.WithValue(ctx, key{}, w) }

// Begin starts a phase with so much work. Zero means unknown.
func Begin(ctx context.Context, name string, total int) *Phase {
	p := &Phase{Name: name, Total: total}
	if w, _ := ctx.Value(key{}).(*Watcher); w != nil {
		w.Store(p)
	}
	return p
}

// Opaque begins a phase, and returns a context that hides those within it.
func Opaque(ctx context.Context, name string) context.Context {
	Begin(ctx, name, 0)
	return Watch(ctx, nil)
}
