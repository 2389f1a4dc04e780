package transform

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

// twoClasses returns points on a line, with class 0 near shift and class 1 ten further.
func twoClasses(seed uint64, rows int, shift float64) Sample {
	points, labels := fixture.Points(fixture.Gaussian, seed, rows, 1), make([]int, rows)
	for i := range labels {
		labels[i] = i % 2
		points.Set(i, 0, points.At(i, 0)+shift+10*float64(labels[i]))
	}
	return Sample{Points: points, Labels: labels}
}

func TestEvaluate(t *testing.T) {
	source, target := twoClasses(1, 60, 0), twoClasses(2, 80, 20)
	evaluate := func(protocol Protocol) Evaluation {
		e, err := Evaluate(t.Context(), source, target, Config{Plain: true, Solver: otari.Settings{Perplexity: 5}}, protocol)
		fixture.Check(t, err)
		return e
	}
	e := evaluate(Protocol{Neighbors: 3})
	// Unadapted, every target point is nearest to class 1, so each of the 8 held-out
	// points is right exactly if it has that class.
	held, fitted, squares := e.NoAdaptation.HeldOut, e.NoAdaptation.Fitted, 0.0
	for k, accuracy := range held.Trials {
		squares += (accuracy - held.Mean) * (accuracy - held.Mean)
		if whole := (8*accuracy + 72*fitted.Trials[k]) / 80; !(math.Abs(whole-50) < 1e-9) {
			t.Errorf("trial %d: the parts add up to %g%%", k, whole)
		}
	}
	if len(held.Trials) != 10 || squares == 0 || !(math.Abs(held.Deviation-math.Sqrt(squares/9)) < 1e-9) || e.Adapted.HeldOut.Mean < 95 || e.Reports[9].TargetRows != 72 {
		t.Errorf("got %+v", e)
	}
	if !reflect.DeepEqual(evaluate(Protocol{Neighbors: 3}).Adapted, e.Adapted) || slices.Equal(evaluate(Protocol{Seed: 1}).NoAdaptation.HeldOut.Trials, held.Trials) {
		t.Error("the seed alone should decide the splits")
	}

	// Held-out rows must not reach the fit, and unknown ones are not scored.
	want := evaluate(Protocol{HoldoutEvery: 2})
	target.Points.(*mat.Dense).Set(0, 0, -1e6)
	target.Labels[0] = -1
	got := evaluate(Protocol{HoldoutEvery: 2})
	if got.Reports[0].Cost != want.Reports[0].Cost || got.NoAdaptation.HeldOut.Mean != 0 || got.NoAdaptation.Fitted.Mean != 100 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestEvaluateRefuses(t *testing.T) {
	good := twoClasses(1, 4, 0)
	labeled := func(labels ...int) Sample { return Sample{Points: good.Points, Labels: labels} }
	for k, c := range []struct {
		source, target Sample
		protocol       Protocol
		cause          error
	}{
		{labeled(), good, Protocol{}, ErrLabels},
		{good, labeled(), Protocol{}, ErrLabels},
		{good, labeled(0, 1), Protocol{}, ErrLabels},
		{good, labeled(2, 2, 3, 3), Protocol{}, ErrLabels},
		{good, labeled(0, -1, -1, -1), Protocol{}, ErrLabels},
		{good, good, Protocol{Neighbors: 5}, otari.ErrSettings},
		{good, good, Protocol{Trials: -1}, otari.ErrSettings},
		{good, good, Protocol{HoldoutEvery: 1}, otari.ErrSettings},
		{good, good, Protocol{HoldoutEvery: 2, Trials: 3}, otari.ErrSettings},
	} {
		if _, err := Evaluate(t.Context(), c.source, c.target, Config{}, c.protocol); !errors.Is(err, c.cause) {
			t.Errorf("case %d: got %v, want %v", k, err, c.cause)
		}
	}
}
