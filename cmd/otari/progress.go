package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/otari"
)

func quiet(cmd *cobra.Command) bool { return cmd.Flag("quiet").Value.String() == "true" }

// say prints a message, unless the user wants errors only.
func say(cmd *cobra.Command, format string, args ...any) {
	if !quiet(cmd) {
		cmd.PrintErrf(format+"\n", args...)
	}
}

// progress draws one line on a terminal, and nothing anywhere else.
type progress struct {
	cmd   *cobra.Command
	shown bool
	last  time.Time

	mu    sync.Mutex // guards the solve, and drawing while there is one
	solve solveState
	stop  func() // ends the drawing of phases, if not nil
}

func newProgress(cmd *cobra.Command) *progress {
	file, isFile := cmd.ErrOrStderr().(*os.File)
	return &progress{cmd: cmd, shown: isFile && term.IsTerminal(int(file.Fd())) && !quiet(cmd)}
}

const (
	progressWidth = 79
	drawInterval  = 100 * time.Millisecond
)

func (p *progress) draw(text string) {
	if p.shown && time.Since(p.last) > drawInterval {
		p.cmd.PrintErrf("\r%-*.*s", progressWidth, progressWidth, text)
		p.last = time.Now()
	}
}

// solving shows a fit until the line is cleared. The fit needs the returned context and callback.
func (p *progress) solving(tolerance float64) (context.Context, func(otari.Progress)) {
	if p.solve = (solveState{tolerance: tolerance}); tolerance == 0 {
		p.solve.tolerance = 1e-4
	}
	var (
		watcher phase.Watcher
		drawing sync.WaitGroup
	)
	ctx, stopped := phase.Watch(p.cmd.Context(), &watcher), make(chan struct{})
	phase.Begin(ctx, "preparing", 0)
	p.stop = func() { close(stopped); drawing.Wait() }
	drawing.Go(func() {
		for p.shown {
			p.mu.Lock()
			p.draw(p.solve.line(watcher.Load(), time.Now()))
			p.mu.Unlock()
			select {
			case <-stopped:
				return
			case <-time.After(2 * drawInterval):
			}
		}
	})
	return ctx, func(at otari.Progress) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.solve.record(at, time.Now())
		p.draw(p.solve.line(watcher.Load(), time.Now()))
	}
}

func (p *progress) clear() {
	if p.stop != nil {
		p.stop()
		p.stop = nil
	}
	if !p.last.IsZero() {
		p.cmd.PrintErrf("\r%*s\r", progressWidth, "")
		p.last = time.Time{}
	}
}

// solveState is what the iterations so far tell.
type solveState struct {
	otari.Progress
	tolerance   float64
	done        float64   // It nears 1 as the residual nears the tolerance.
	first, last time.Time // when those iterations ended
}

func (s *solveState) record(at otari.Progress, now time.Time) {
	if s.Progress, s.last = at, now; at.Iteration == 1 {
		s.done, s.first = 0, now // Refinement solves again.
	}
	if done := math.Log(at.Residual/10) / math.Log(s.tolerance/10); done > s.done {
		s.done = min(done, 1)
	}
}

// line describes the solve while it iterates, and otherwise the phase.
func (s *solveState) line(p *phase.Phase, now time.Time) string {
	const cells = 12
	bar := func(share float64) string { return fmt.Sprintf("[%-*s]", cells, strings.Repeat("#", int(share*cells))) }
	doing, share, elapsed := p.Name, p.Share(), now.Sub(p.Start)
	if share > 0 {
		doing += fmt.Sprintf(" %.0f%%", 100*share)
	}
	if s.Iteration > 0 && s.Residual > s.tolerance {
		return fmt.Sprintf("%s iteration %d, residual %.1e, %s%s", bar(s.done), s.Iteration, s.Residual, doing, timeLeft(s.last.Sub(s.first), s.Progress, s.tolerance))
	}
	if share > 0 && elapsed > 2*time.Second {
		doing += fmt.Sprintf(", about %v left of that", time.Duration(float64(elapsed)*(1/share-1)).Round(time.Second))
	}
	return bar(share) + " " + doing
}

// timeLeft guesses from the time since the first iteration, if that is long. Near the end an
// iteration gains about a digit, and the last pass and the map take as long as a few more.
func timeLeft(elapsed time.Duration, at otari.Progress, tolerance float64) string {
	if elapsed < 2*time.Second || at.Iteration < 2 || !(at.Residual < math.Inf(1)) {
		return ""
	}
	iterations := max(math.Log10(at.Residual/tolerance), 0) + 4
	return fmt.Sprintf(", about %v left", time.Duration(iterations*float64(elapsed)/float64(at.Iteration-1)).Round(time.Second))
}
