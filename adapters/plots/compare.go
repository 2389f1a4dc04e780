package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// comparison is one small problem, solved under several constraints.
type comparison struct {
	*plane
	source, target plotter.XYs
	outliers       int // the first of the source
	setting        string
	solutions      []solution
}

type solution struct {
	title  string
	plan   *otari.Plan
	images plotter.XYs
}

// compare solves a sample of the fitted rows, with equal weights and no classes.
func compare(adapter *adapters.OTARIAdapter, rows int, perplexity, usual float64, constraints ...otari.Constraint) (*comparison, error) {
	report, err := adapter.Report()
	if err != nil {
		return nil, err
	}
	source, target := adapter.Model().Samples()
	columns := newColumns(adapter.Features(), adapter.Levels, report.Uncompared)
	x, outliers := withOutliers(source, columns, rows)
	y, _ := withOutliers(target, columns, rows)
	view, err := newPlane(x, y, columns, report.Scale)
	if err != nil {
		return nil, err
	}
	c := &comparison{plane: view, source: view.project(x), target: view.project(y), outliers: outliers}
	if perplexity == 0 {
		perplexity = max(min(usual, float64(min(len(c.source), len(c.target)))/2), 1)
	}
	c.setting = fmt.Sprintf("at perplexity %.4g, solved on %s of the source and %s of the target",
		perplexity, counted(len(c.source), report.SourceRows), counted(len(c.target), report.TargetRows))

	fitted := adapter.Model().Config()
	config := transform.Config{Plain: true, Metric: fitted.Metric, Distance: fitted.Distance, Scale: report.Scale, Categorical: fitted.Categorical}
	config.Solver = otari.Settings{Penalty: fitted.Solver.Penalty, Perplexity: perplexity}
	if report.Regularizer != otari.None {
		config.Solver.Regularizer = report.Regularizer
	}
	for _, config.Solver.Constraint = range constraints {
		if err := c.solve(config, x, y); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *comparison) solve(config transform.Config, source, target mat.Matrix) error {
	titles := map[otari.Constraint]string{
		otari.Global: "global constraint", otari.Source: "on each source row", otari.Target: "on each target row", otari.Both: "on each row of both",
	}
	model := transform.NewModel(config)
	images, err := model.FitTransform(source, target)
	if err == nil {
		c.solutions = append(c.solutions, solution{titles[config.Solver.Constraint], model.Plan(), c.project(images)})
	}
	return err
}

// Plans draws the plans under the global, source and target constraints, with each point
// colored by its perplexity, as in Figure 1 of the paper. It solves them afresh on up to
// 60 fitted rows a side, the farthest included, with the fit's regularizer, metric and
// scaling. A perplexity of zero means 5, or less for a tiny table.
func Plans(adapter *adapters.OTARIAdapter, perplexity float64) (*Figure, error) {
	c, err := compare(adapter, 60, perplexity, 5, otari.Global, otari.Source, otari.Target)
	if err != nil {
		return nil, err
	}
	highest := 2.0
	for _, s := range c.solutions {
		highest = max(highest, floats.Max(s.plan.SourcePerplexities()), floats.Max(s.plan.TargetPerplexities()))
	}
	colored := func(perplexity float64, shape draw.GlyphDrawer) draw.GlyphStyle {
		return glyph(ramp(math.Log(max(perplexity, 1))/math.Log(highest)), 2.8, shape)
	}
	f := &Figure{title: "Plans " + c.setting, panel: vg.Point{X: 215, Y: 220}, panels: make([][]*plot.Plot, 1)}
	for _, s := range c.solutions {
		var marks []plot.Plotter
		for i, from := range c.source {
			for j, mass := range s.plan.Row(nil, i) {
				if share := mass * float64(len(c.source)); share > 0.02 {
					marks = append(marks, line(faded(black, 0.7*min(share, 1)), 0.6, from, c.target[j]))
				}
			}
		}
		rows, columns := s.plan.SourcePerplexities(), s.plan.TargetPerplexities()
		marks = append(marks,
			scatter(c.source, func(i int) draw.GlyphStyle { return colored(rows[i], circle) }),
			scatter(c.target, func(j int) draw.GlyphStyle { return colored(columns[j], square) }))
		f.panels[0] = append(f.panels[0], c.panel(s.title, around(c.source, c.target), marks...))
	}
	f.legend = []entry{
		{"source", marker(glyph(gray, 3, circle))}, {"target", marker(glyph(gray, 3, square))},
		{"mass; darker is more", line(faded(black, 0.5), 0.6)}, {}, {text: "perplexity"},
	}
	for _, level := range levels(highest) {
		f.legend = append(f.legend, entry{fmt.Sprint(level), marker(colored(level, circle))})
	}
	return f, nil
}

// Outliers draws where the source's outliers are mapped under the global constraint
// and the three pointwise ones, as in Figure 2 of the paper. It solves as Plans does, on
// up to 250 rows a side. A perplexity of zero means 10, or less for a tiny table.
func Outliers(adapter *adapters.OTARIAdapter, perplexity float64) (*Figure, error) {
	c, err := compare(adapter, 250, perplexity, 10, otari.Global, otari.Source, otari.Target, otari.Both)
	if err != nil {
		return nil, err
	}
	// A point's area grows with its entropy.
	radius := func(perplexity float64) vg.Length { return vg.Length(math.Sqrt(2 + 4*math.Log(max(perplexity, 1)))) }
	target, outlier := glyph(gray, 2, draw.CrossGlyph{}), glyph(vermilion, 3, draw.TriangleGlyph{})
	var panels []*plot.Plot
	highest := 1.0
	for _, s := range c.solutions {
		perplexities := s.plan.SourcePerplexities()
		highest = max(highest, floats.Max(perplexities))
		images := func(from, to int, style draw.GlyphStyle) plot.Plotter {
			return scatter(s.images[from:to], func(i int) draw.GlyphStyle { return glyph(style.Color, radius(perplexities[from+i]), circle) })
		}
		marks := []plot.Plotter{&plotter.Scatter{XYs: c.target, GlyphStyle: target}, images(c.outliers, len(s.images), glyph(faded(blue, 0.35), 0, circle))}
		for i, from := range c.source[:c.outliers] {
			marks = append(marks, line(faded(vermilion, 0.6), 0.6, from, s.images[i]))
		}
		marks = append(marks, &plotter.Scatter{XYs: c.source[:c.outliers], GlyphStyle: outlier}, images(0, c.outliers, outlier))
		panels = append(panels, c.panel(s.title, around(c.source[:c.outliers], c.target), marks...))
	}
	f := &Figure{title: "Outliers " + c.setting, panel: vg.Point{X: 300, Y: 250}, panels: slices.Collect(slices.Chunk(panels, 2))}
	f.legend = []entry{
		{"target", marker(target)}, {"mapped source", marker(glyph(faded(blue, 0.35), 3, circle))},
		{"source outlier", marker(outlier)}, {"its image", marker(glyph(vermilion, 3, circle))}, {}, {text: "perplexity"},
	}
	for _, level := range levels(highest) {
		f.legend = append(f.legend, entry{fmt.Sprint(level), marker(glyph(gray, radius(level), circle))})
	}
	return f, nil
}
