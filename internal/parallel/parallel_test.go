package parallel

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
)

func TestForRunsEachTaskOnce(t *testing.T) {
	runs := make([]int, 1000)
	if err := For(t.Context(), 7, len(runs), func(_, task int) { runs[task]++ }); err != nil {
		t.Fatal(err)
	}
	if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Errorf("tasks ran %d to %d times", slices.Min(runs), slices.Max(runs))
	}
}

func TestForStopsWhenCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runs := 0
	err := For(ctx, 1, 100, func(int, int) { runs++; cancel() })
	if !errors.Is(err, context.Canceled) || runs != 1 {
		t.Errorf("got %v after %d tasks", err, runs)
	}
}

func TestForPassesPanicToCaller(t *testing.T) {
	defer func() {
		if r := recover(); r != "boom" {
			t.Errorf("recovered %v", r)
		}
	}()
	t.Error("returned", For(t.Context(), 4, 100, func(int, int) { panic("boom") }))
}

func TestInterruptedStopsForButNotAll(t *testing.T) {
	Interrupted.Store(true)
	defer Interrupted.Store(false)
	tasks := 0
	err := For(t.Context(), 1, 5, func(_, _ int) { tasks += 100 })
	if All(1, 5, func(_, _ int) { tasks++ }); !errors.Is(err, context.Canceled) || tasks != 5 {
		t.Errorf("got %v and %d", err, tasks)
	}
}

// Helpers that are still awake are handed jobs from every side, and none may get lost or wait for another.
func TestNestedLoopsShareHelpers(t *testing.T) {
	var runs atomic.Int64
	All(100, 100, func(_, _ int) {
		for range 20 {
			All(3, 3, func(_, _ int) { runs.Add(1) })
		}
	})
	if got := runs.Load(); got != 6000 {
		t.Errorf("%d tasks ran, want 6000", got)
	}
}
