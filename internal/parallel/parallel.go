// Package parallel spreads independent tasks over all cores.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines that For uses for n tasks.
func Workers(n int) int {
	return max(1, min(n, runtime.GOMAXPROCS(0)))
}

// For calls do once for each task in [0, n) on at most the given number of
// workers, and waits. Calls that share a worker number never overlap, so it can
// index scratch space. Which worker gets a task varies; a result that must be
// reproducible is stored by task and combined in task order.
//
// For starts no task once [Stopped] has an error, and then returns that. A
// panic in do, which may run users' code, is raised again in the caller.
func For(ctx context.Context, workers, n int, do func(worker, task int)) error {
	share(workers, n, do, func() bool { return Stopped(ctx) != nil })
	return Stopped(ctx)
}

// All is like For, for short work that nothing stops.
func All(workers, n int, do func(worker, task int)) {
	share(workers, n, do, func() bool { return false })
}

// Do runs some jobs side by side, and returns the error of the first that has one.
func Do(jobs ...func() error) error {
	faults := make([]error, len(jobs))
	All(len(jobs), len(jobs), func(_, k int) { faults[k] = jobs[k]() })
	return cmp.Or(faults...)
}

// Interrupted stops all work as an ended context would, for as long as it is set. Only the
// notebook's kernel sets it, since a cell's calls have no context that Jupyter can end.
var Interrupted atomic.Bool

// Stopped returns the context's error, or else context.Canceled if work is Interrupted.
func Stopped(ctx context.Context) error {
	if err := ctx.Err(); err != nil || !Interrupted.Load() {
		return err
	}
	return context.Canceled
}

func share(workers, n int, do func(worker, task int), stopped func() bool) {
	if n == 1 {
		if !stopped() {
			do(0, 0)
		}
		return
	}
	// Each worker begins on a span of its own, so that from call to call it tends to
	// meet the data in its cache. Then it helps with the others.
	workers = max(min(workers, n), 1)
	var (
		taken    = make([]atomic.Int64, workers)
		panicked atomic.Pointer[any]
		finished atomic.Int64
		group    sync.WaitGroup
	)
	run := func(worker int) {
		defer func() {
			if r := recover(); r != nil {
				cause := r
				panicked.Store(&cause)
			}
		}()
		for k := range workers {
			span := (worker + k) % workers
			first, end := Span(n, workers, span)
			for !stopped() && panicked.Load() == nil {
				task := first + int(taken[span].Add(1)) - 1
				if task >= end {
					break
				}
				do(worker, task)
			}
		}
	}
	for worker := 1; worker < workers; worker++ {
		group.Add(1)
		start(func() {
			defer group.Done()
			run(worker)
			finished.Add(1)
		})
	}
	run(0)
	await(func() bool { return finished.Load() == int64(workers-1) })
	group.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
}

// Span returns the bounds of one of the near-equal parts of [0, n).
func Span(n, parts, part int) (first, end int) {
	return int(int64(n) * int64(part) / int64(parts)), int(int64(n) * int64(part+1) / int64(parts))
}
