package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long a goroutine stays awake for more work. Waking a core takes about as long as a step of a small
// solve, which has hundreds of them.
const patience = 300 * time.Microsecond

var (
	idle atomic.Int64 // helpers that are awake, and have not been promised a job
	jobs = make(chan func(), 64)
)

// start runs a job on another goroutine: one that is still awake from its last, if there is any.
func start(job func()) {
	if claim() {
		jobs <- job
		return
	}
	go func() {
		for ; job != nil; job = linger() {
			job()
		}
	}()
}

// claim takes one from the idle helpers, and reports whether there was one.
func claim() bool {
	for {
		count := idle.Load()
		if count == 0 || idle.CompareAndSwap(count, count-1) {
			return count > 0
		}
	}
}

// linger returns the next job, or nil if none comes soon.
func linger() (job func()) {
	idle.Add(1)
	came := await(func() bool {
		select {
		case job = <-jobs:
		default:
		}
		return job != nil
	})
	if came || claim() {
		return job
	}
	return <-jobs // One was promised just now.
}

// await reports whether something happens within the patience.
func await(happened func() bool) bool {
	for began := time.Now(); !happened(); runtime.Gosched() {
		if time.Since(began) > patience {
			return false
		}
	}
	return true
}
