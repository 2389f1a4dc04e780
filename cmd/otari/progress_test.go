package main

import (
	"testing"
	"time"

	"github.com/go-otari/otari/otari"
)

func TestTimeLeft(t *testing.T) {
	at := otari.Progress{Iteration: 4, Residual: 0.01}
	if short, long := timeLeft(time.Second, at, 1e-4), timeLeft(time.Minute, at, 1e-4); short != "" || long != ", about 2m0s left" {
		t.Errorf("got %q and %q", short, long)
	}
}
