package transform

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

// counted returns as many rows of each value as the counts say. A row is the value's bits or,
// with one feature, the value. Row i has the class i mod 3.
func counted(features int, counts ...int) (s Sample) {
	var cells []float64
	for value, count := range counts {
		row := []float64{float64(value)}
		if features > 1 {
			row = nil
			for bit := features - 1; bit >= 0; bit-- {
				row = append(row, float64(value>>bit&1))
			}
		}
		cells = append(cells, slices.Repeat(row, count)...)
	}
	for i := range len(cells) / features {
		s.Labels = append(s.Labels, i%3)
	}
	s.Points = mat.NewDense(len(s.Labels), features, cells)
	return s
}

func TestTiedCostsConverge(t *testing.T) {
	x, y := counted(4, 3, 1, 2, 2, 3, 3, 1, 0, 2, 3, 4, 5, 3, 3, 1, 0), counted(4, 2, 2, 3, 2, 1, 2, 3, 4, 1, 4, 3, 0, 3, 2, 3, 1)
	halfLabeled := counted(3, 4, 4, 5, 5, 5, 6, 4, 3)
	for j := 1; j < len(halfLabeled.Labels); j += 2 {
		halfLabeled.Labels[j] = -1
	}
	quadratic := func(perplexity float64) Config {
		return Config{Solver: otari.Settings{Regularizer: otari.Quadratic, Perplexity: perplexity}}
	}
	for name, c := range map[string]struct {
		config         Config
		source, target Sample
	}{
		"bits":            {Config{Solver: otari.Settings{Perplexity: 3}}, x, y},
		"search":          {Config{AutoPerplexity: true}, x, y},
		"labels":          {Config{Solver: otari.Settings{Perplexity: 3}, SemiSupervised: true}, counted(3, 5, 3, 9, 2, 9, 5, 2, 1), halfLabeled},
		"quadratic bits":  {quadratic(6), counted(3, 4, 9, 0, 6, 3, 7, 4, 3), counted(3, 4, 2, 2, 6, 4, 1, 1, 4)},
		"quadratic count": {quadratic(10), counted(1, 9, 22, 10, 5, 6, 0, 2), counted(1, 1, 10, 15, 11, 8, 3, 3, 1, 2)},
	} {
		m := NewModel(c.config)
		err := m.FitContext(t.Context(), c.source, c.target)
		r, _ := m.Report()
		if err != nil || r.MarginalError > 1e-4 || r.MinSourcePerplexity < r.Perplexity*(1-1e-4) || strings.Contains(strings.Join(r.Choices, ""), "left out") {
			t.Errorf("%s: %v, %+v", name, err, r)
		}
	}
}

func TestSearchSurvivesAFailure(t *testing.T) {
	x, y := fixture.Points(fixture.Gaussian, 1, 300, 2), fixture.Points(fixture.Gaussian, 2, 300, 2)
	source := Sample{Points: x, Labels: slices.Repeat([]int{0, 1}, 150)}
	// Perplexity 100 needs fewer iterations than this, and 3 more.
	m := NewModel(Config{Plain: true, AutoPerplexity: true, Solver: otari.Settings{MaxIterations: 15}})
	fixture.Check(t, m.FitContext(t.Context(), source, Sample{Points: y}))
	if r, _ := m.Report(); r.Perplexity <= 3 || !strings.HasPrefix(r.Choices[0], "perplexity 3 was left out of the search: not converged") {
		t.Errorf("perplexity %g, with %q", r.Perplexity, r.Choices)
	}
	var failure *otari.NotConvergedError
	m = NewModel(Config{Plain: true, AutoPerplexity: true, Solver: otari.Settings{MaxIterations: 1}})
	if err := m.FitContext(t.Context(), source, Sample{Points: y}); !errors.As(err, &failure) {
		t.Errorf("got %v where no candidate converges", err)
	}
}
