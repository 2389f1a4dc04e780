package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/otari"
)

// Perplexities draws how many effective neighbors the fitted rows have, on each side.
func Perplexities(adapter *adapters.OTARIAdapter) (*Figure, error) {
	report, err := adapter.Report()
	if err != nil {
		return nil, err
	}
	weighted := func(all []float64) []float64 { return slices.DeleteFunc(all, func(p float64) bool { return p == 0 }) }
	sides := [][]float64{weighted(adapter.Plan().SourcePerplexities()), weighted(adapter.Plan().TargetPerplexities())}
	asked := []float64{report.Perplexity, report.TargetPerplexity}
	highest := 1.3 * max(floats.Max(slices.Concat(sides[0], sides[1], asked)), 4)
	f := &Figure{title: "Effective neighbors of the fitted rows", panel: vg.Point{X: 320, Y: 190}, panels: make([][]*plot.Plot, 1)}
	for k, perplexities := range sides {
		bars := histogram(perplexities, max(asked[k], 1), highest)
		panel := newPanel([]string{"source", "target"}[k], "perplexity", "rows")
		panel.Add(bars)
		panel.Y.Tick.Marker = roundTicks(1, "")
		if panel.Y.Max *= 1.1; asked[k] > 0 {
			panel.Add(bound(plotter.XY{X: asked[k]}, plotter.XY{X: asked[k], Y: panel.Y.Max}))
		}
		var ticks plot.ConstantTicks
		for _, level := range levels(highest) {
			ticks = append(ticks, plot.Tick{Value: level, Label: fmt.Sprint(level)})
		}
		panel.X.Scale, panel.X.Tick.Marker, panel.X.Min, panel.X.Max = plot.LogScale{}, ticks, 0.85, highest
		f.panels[0], f.legend = append(f.panels[0], panel), []entry{{"rows", bars}}
	}
	if report.Regularizer != otari.None {
		f.legend = append(f.legend, entry{"asked for", bound()})
	}
	return f, nil
}

// histogram has bins of equal ratio, one of which is centered on a value that many
// rows may share.
func histogram(values []float64, center, highest float64) *plotter.Histogram {
	width, counts := math.Log(highest)/40, map[int]float64{}
	for _, value := range values {
		counts[int(math.Round(math.Log(value/center)/width))]++
	}
	h := &plotter.Histogram{FillColor: rgb(0x56b4e9)}
	h.Color, h.Width = white, 1
	h.LineStyle.Width = 0.3
	for bin := -41; bin <= 41; bin++ {
		if count := counts[bin]; count > 0 {
			edge := func(side float64) float64 { return center * math.Exp((float64(bin)+side)*width) }
			h.Bins = append(h.Bins, plotter.HistogramBin{Min: edge(-0.5), Max: edge(0.5), Weight: count})
		}
	}
	return h
}

// ErrNoHistory is returned for a fit whose iterations are not known.
var ErrNoHistory = errors.New("no iterations to draw: the model was loaded, or its plan needed none")

// Convergence draws the residual after each iteration of the fit. Refinement and an
// automatic perplexity solve several times, and each solve is a line.
func Convergence(adapter *adapters.OTARIAdapter) (*Figure, error) {
	const most, least = 2000, 1e-16
	report, err := adapter.Report()
	if err != nil {
		return nil, err
	}
	history := adapter.Model().History()
	if len(history) == 0 {
		return nil, ErrNoHistory
	}
	var solves []plotter.XYs
	for k, at := range history {
		begins, ends := k == 0 || at.Iteration <= history[k-1].Iteration, k+1 == len(history) || history[k+1].Iteration <= at.Iteration
		if begins {
			solves = append(solves, nil)
		}
		if residual := at.Residual; (begins || ends || k%(len(history)/most+1) == 0) && residual < math.MaxFloat64 {
			solves[len(solves)-1] = append(solves[len(solves)-1], plotter.XY{X: float64(k + 1), Y: math.Log10(max(residual, least))})
		}
	}
	panel, dot := newPanel("", "iteration, over all solves", "largest relative error"), glyph(blue, 1.8, circle)
	f := &Figure{title: "Convergence", panel: vg.Point{X: 480, Y: 190}, panels: [][]*plot.Plot{{panel}}, legend: []entry{{"residual", line(blue, 1.2)}}}
	for _, solve := range solves {
		if panel.Add(line(blue, 1.2, solve...)); len(history) <= 200 {
			panel.Add(&plotter.Scatter{XYs: solve, GlyphStyle: dot})
		}
	}
	if tolerance := math.Log10(report.Tolerance); report.Regularizer == otari.None {
		panel.Y.Label.Text = "share of rows that can improve"
	} else {
		panel.Add(bound(plotter.XY{Y: tolerance}, plotter.XY{X: float64(len(history) + 1), Y: tolerance}))
		f.legend = append(f.legend, entry{"tolerance", bound()})
	}
	panel.X.Min, panel.X.Max = 0, float64(len(history)+1)
	panel.Y.Min, panel.Y.Max = math.Floor(min(panel.Y.Min, -1)), math.Ceil(max(panel.Y.Max, 0))
	panel.X.Tick.Marker, panel.Y.Tick.Marker = roundTicks(1, ""), roundTicks(1, "1e")
	return f, nil
}
