package plots

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// Points draws up to 1000 rows each of a source and a target, colored by class. If the
// adapter is fitted, it also draws the source's rows as they are mapped. The frames may
// be the fitted ones or others; the target need not have labels.
func Points(adapter *adapters.OTARIAdapter, source, target dataframe.DataFrame) (*Figure, error) {
	const most = 1000
	m, err := adapter.Matrices(source, target)
	if err != nil {
		return nil, err
	}
	columns := newColumns(m.Features, func(name string) []string { return m.Levels[name] }, nil)
	x, y := subset(m.Source, first(shuffled(m.Source), most)), subset(m.Target, first(shuffled(m.Target), most))
	f := &Figure{title: "The two domains", panel: vg.Point{X: 215, Y: 220}, panels: make([][]*plot.Plot, 1)}
	samples, scale := []transform.Sample{x, y}, adapter.Config().Scale
	if scale == transform.AutoScale && columns.categories != nil {
		scale = transform.Common
	}
	if report, err := adapter.Report(); err == nil {
		images, err := adapter.Model().WithSpace(transform.DataSpace).TransformContext(context.Background(), x)
		if err != nil {
			return nil, err
		}
		samples, scale = append(samples, transform.Sample{Points: images, Labels: x.Labels}), report.Scale
		columns.uncompared = report.Uncompared
		f.title = "The source, the target, and the source mapped into the target's domain"
	}
	ofX, ofY := x.Points.(*mat.Dense), y.Points.(*mat.Dense)
	space.Fill(ofX, space.Fills(space.Even(ofX), space.Even(ofY), nil))
	space.Fill(ofY, space.Fills(space.Even(ofY), space.Even(ofX), nil))
	view, err := newPlane(ofX, ofY, columns, scale)
	if err != nil {
		return nil, err
	}
	var clouds []plotter.XYs
	for _, s := range samples {
		clouds = append(clouds, view.project(s.Points))
	}
	// Panels share their axes, unless that would shrink a domain to a dot.
	shared, ofSource, ofTarget := around(clouds...), around(clouds[0]), around(clouds[1:]...)
	if shared.span() < 5*min(ofSource.span(), ofTarget.span()) {
		ofSource, ofTarget = shared, shared
	}
	key := newClassKey(m.Classes, x.Labels, y.Labels)
	for k, cloud := range clouds {
		title := fmt.Sprintf("%s, %s", []string{"source", "target", "mapped source"}[k], counted(len(cloud), []int{source.Nrow(), target.Nrow()}[k%2]))
		marks := scatter(cloud, func(i int) draw.GlyphStyle { return key.style(key.class(samples[k].Labels, i)) })
		f.panels[0] = append(f.panels[0], view.panel(title, []window{ofSource, ofTarget, ofTarget}[k], marks))
	}
	f.legend = key.legend()
	return f, nil
}

// classKey gives each class a color and a shape, as long as pairs of them last.
type classKey struct {
	names []string
	used  []int // as class returns them
}

const unlabeled = -1

func newClassKey(names []string, labels ...[]int) *classKey {
	key := &classKey{names: names[:min(len(names), len(classColors)*len(classShapes))]}
	for _, classes := range labels {
		for i := range max(len(classes), 1) {
			key.used = append(key.used, key.class(classes, i))
		}
	}
	slices.Sort(key.used)
	key.used = slices.Compact(key.used)
	return key
}

// class returns that of row i, with one number for all that have no name.
func (k *classKey) class(labels []int, i int) int {
	if labels == nil {
		return unlabeled
	}
	return min(labels[i], len(k.names))
}

func (k *classKey) style(class int) draw.GlyphStyle {
	switch class {
	case unlabeled:
		return glyph(faded(gray, 0.7), 1.8, circle)
	case len(k.names):
		return glyph(gray, 2, draw.CrossGlyph{})
	}
	return glyph(faded(classColors[class%len(classColors)], 0.75), 1.9, classShapes[class%len(classShapes)])
}

func (k *classKey) legend() []entry {
	var named, others []entry
	for _, class := range k.used {
		style := k.style(class)
		switch style.Radius = 3.5; class {
		case unlabeled:
			others = append(others, entry{"no label", marker(style)})
		case len(k.names):
			others = append(others, entry{"any other", marker(style)})
		default:
			named = append(named, entry{shorten(k.names[class]), marker(style)})
		}
	}
	slices.SortFunc(named, func(a, b entry) int {
		x, _ := cell.Number(a.text)
		y, _ := cell.Number(b.text)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a.text, b.text))
	})
	return slices.Concat([]entry{{text: "class"}}, named, others)
}
