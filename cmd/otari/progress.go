package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/otari"
)

// newBar returns a line of progress, which is drawn on a terminal and nowhere else. A total of −1 is unknown.
func (s *session) newBar(total int) *progressbar.ProgressBar {
	file, isFile := s.ErrOrStderr().(*os.File)
	shown := isFile && term.IsTerminal(int(file.Fd())) && !s.quiet
	return progressbar.NewOptions(total, progressbar.OptionSetVisibility(shown), progressbar.OptionSetWidth(12),
		progressbar.OptionSetWriter(s.ErrOrStderr()), progressbar.OptionSetSpinnerChangeInterval(0))
}

// watch runs a fit, and shows its phase, how far that has come, and the solver's last iteration. The fit needs the
// context and the callback that it is given.
func (s *session) watch(fit func(context.Context, func(otari.Progress))) {
	var (
		phases  phase.Watcher
		solved  atomic.Pointer[otari.Progress]
		drawing sync.WaitGroup
	)
	ctx := phase.Watch(s.Context(), &phases)
	phase.Begin(ctx, "preparing", 0)
	fitting, stop := context.WithCancel(ctx)
	defer drawing.Wait()
	defer stop()
	drawing.Go(func() {
		for fitting.Err() == nil {
			s.showPhase(fitting, &phases, &solved)
		}
	})
	fit(ctx, func(at otari.Progress) { solved.Store(&at) })
}

// showPhase draws the current one until it ends. A line that cannot be drawn is no reason to fail.
func (s *session) showPhase(ctx context.Context, phases *phase.Watcher, solved *atomic.Pointer[otari.Progress]) {
	const interval = 200 * time.Millisecond
	shown := phases.Load()
	bar := s.newBar(cmp.Or(shown.Total, -1))
	for ctx.Err() == nil && phases.Load() == shown {
		doing := shown.Name
		if at := solved.Load(); at != nil {
			doing = fmt.Sprintf("iteration %d, residual %.1e, %s", at.Iteration, at.Residual, doing)
		}
		bar.Describe(doing)
		_ = bar.Set(shown.Done())
		select {
		case <-ctx.Done():
		case <-time.After(interval):
		}
	}
	_ = bar.Clear()
}
