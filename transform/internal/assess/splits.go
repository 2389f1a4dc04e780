package assess

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Protocol has the fields of package transform's, which describes them.
type Protocol struct {
	Trials                                  int
	Seed                                    uint64
	HoldoutEvery, Neighbors, LabelsPerClass int
	Learners                                bool
}

// Split divides the target's rows. A fit gets the Fitted, and the Revealed with their labels.
type Split struct{ Fitted, Revealed, HeldOut []int }

// Hide returns the target as a fit may see it. Held-out rows stay, without weight, so that
// errors name the right rows.
func (s Split) Hide(target points.Set) points.Set {
	seen := target
	seen.Labels, seen.Weights = slices.Repeat([]int{-1}, target.Len()), slices.Repeat([]float64{1}, target.Len())
	copy(seen.Weights, target.Weights)
	for _, j := range s.HeldOut {
		seen.Weights[j] = 0
	}
	seen.Values = slices.Repeat([]float64{math.NaN()}, len(target.Values))
	for _, j := range s.Revealed {
		if target.Values != nil {
			seen.Values[j] = target.Values[j]
		} else {
			seen.Labels[j] = target.Labels[j]
		}
	}
	return seen
}

// Splits returns one for each trial. It takes the target's rows that can be scored, in order.
func (p Protocol) Splits(target points.Set, scored, sourceLabels []int) ([]Split, error) {
	switch {
	case p.Trials < 0:
		return nil, &otari.RangeError{Setting: "trials", Value: float64(p.Trials), Min: 1, Max: math.Inf(1)}
	case p.LabelsPerClass < 0:
		return nil, &otari.RangeError{Setting: "labels per class", Value: float64(p.LabelsPerClass), Min: 1, Max: math.Inf(1)}
	case p.HoldoutEvery < 0 || p.HoldoutEvery == 1:
		return nil, &otari.RangeError{Setting: "holdout interval", Value: float64(p.HoldoutEvery), Min: 2, Max: math.Inf(1)}
	case p.HoldoutEvery > 0 && p.Trials > 1:
		return nil, fmt.Errorf("%w: a fixed holdout makes one trial, not %d", otari.ErrSettings, p.Trials)
	case p.HoldoutEvery > 0:
		p.Trials = 1
	}
	if target.Values != nil { // A regression reveals rows as if all were of one class.
		target.Labels, sourceLabels = make([]int, target.Len()), []int{0}
	}
	random, order := rand.New(rand.NewPCG(p.Seed, 0)), slices.Clone(scored)
	known := func(j int) bool {
		_, found := slices.BinarySearch(scored, j)
		return found
	}
	splits := make([]Split, cmp.Or(p.Trials, 10))
	for k := range splits {
		random.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
		splits[k] = p.split(target, order, sourceLabels)
		if !slices.ContainsFunc(splits[k].Fitted, known) || !slices.ContainsFunc(splits[k].HeldOut, known) {
			return nil, target.Fault(-1, -1, fmt.Errorf("%w: the fitted and the held-out rows must each have one", labels.ErrUnusable))
		}
	}
	return splits, nil
}

// split holds out the first tenth of some shuffled rows, or the fixed ones, and reveals the next of each class.
func (p Protocol) split(target points.Set, order, sourceLabels []int) (s Split) {
	out, revealed, shown := make([]bool, target.Len()), make([]bool, target.Len()), map[int]int{}
	for j := 0; p.HoldoutEvery > 0 && j < len(out); j += p.HoldoutEvery {
		out[j] = true
	}
	for k, j := range order {
		out[j] = out[j] || p.HoldoutEvery == 0 && 10*k < len(order)
		if !out[j] && p.LabelsPerClass > 0 && shown[target.Labels[j]] < p.LabelsPerClass && slices.Contains(sourceLabels, target.Labels[j]) {
			shown[target.Labels[j]]++
			revealed[j], s.Revealed = true, append(s.Revealed, j)
		}
	}
	for j := range out {
		if out[j] {
			s.HeldOut = append(s.HeldOut, j)
		} else if !revealed[j] {
			s.Fitted = append(s.Fitted, j)
		}
	}
	return s
}
