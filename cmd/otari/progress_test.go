package main

import (
	"testing"
	"time"

	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/otari"
)

func TestTimeLeft(t *testing.T) {
	at := otari.Progress{Iteration: 4, Residual: 0.01}
	if short, long := timeLeft(time.Second, at, 1e-4), timeLeft(time.Minute, at, 1e-4); short != "" || long != ", about 2m0s left" {
		t.Errorf("got %q and %q", short, long)
	}
}

func TestTheLineShowsThePhase(t *testing.T) {
	pass, state := phase.Begin(t.Context(), "pass", 4), solveState{tolerance: 1e-4}
	pass.Add(1)
	later := pass.Start.Add(time.Minute)
	if got := state.line(pass, later); got != "[###         ] pass 25%, about 3m0s left of that" {
		t.Errorf("before an iteration: got %q", got)
	}
	state.record(otari.Progress{Iteration: 1, Residual: 10}, pass.Start)
	state.record(otari.Progress{Iteration: 4, Residual: 0.01}, later)
	if got := state.line(pass, later); got != "[#######     ] iteration 4, residual 1.0e-02, pass 25%, about 2m0s left" {
		t.Errorf("after some: got %q", got)
	}
}
