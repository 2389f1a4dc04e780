package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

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
	done  float64
}

func newProgress(cmd *cobra.Command) *progress {
	file, isFile := cmd.ErrOrStderr().(*os.File)
	return &progress{cmd: cmd, shown: isFile && term.IsTerminal(int(file.Fd())) && !quiet(cmd)}
}

const progressWidth = 79

func (p *progress) draw(text string) {
	if p.shown && time.Since(p.last) > 100*time.Millisecond {
		p.cmd.PrintErrf("\r%-*s", progressWidth, text)
		p.last = time.Now()
	}
}

// solving returns a callback whose bar fills as the residual nears the tolerance. Until
// the first iteration the line says that the fit is starting.
func (p *progress) solving(tolerance float64) func(otari.Progress) {
	if tolerance == 0 {
		tolerance = 1e-4
	}
	p.draw("finding a start")
	var first time.Time
	return func(at otari.Progress) {
		const cells = 24
		if at.Iteration == 1 {
			p.done, first = 0, time.Now() // Refinement solves again.
		}
		if done := math.Log(at.Residual/10) / math.Log(tolerance/10); done > p.done {
			p.done = min(done, 1)
		}
		p.draw(fmt.Sprintf("[%-*s] iteration %d, residual %.1e%s", cells, strings.Repeat("#", int(p.done*cells)), at.Iteration, at.Residual,
			timeLeft(time.Since(first), at, tolerance)))
	}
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

func (p *progress) clear() {
	if !p.last.IsZero() {
		p.cmd.PrintErrf("\r%*s\r", progressWidth, "")
		p.last = time.Time{}
	}
}
