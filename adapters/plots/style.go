package plots

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/go-otari/otari/adapters/internal/markup"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

var (
	white, black, gray = rgb(0xffffff), rgb(0x000000), rgb(0x999999)
	// Okabe and Ito's colors, which stay apart under color blindness. Their yellow is
	// too pale for small marks.
	blue, orange, vermilion = rgb(0x0072b2), rgb(0xe69f00), rgb(0xd55e00)
	classColors             = []color.NRGBA{blue, orange, rgb(0x009e73), rgb(0xcc79a7), rgb(0x56b4e9), vermilion, black}

	circle, square = draw.CircleGlyph{}, draw.BoxGlyph{}
	classShapes    = []draw.GlyphDrawer{circle, draw.PyramidGlyph{}, square}
)

// ramp returns the color at a position from 0 to 1 on the viridis scale, which
// lightens steadily.
func ramp(position float64) color.NRGBA {
	stops := []color.NRGBA{rgb(0x440154), rgb(0x3b528b), rgb(0x21918c), rgb(0x5ec962), rgb(0xfde725)}
	position = min(max(position, 0), 1) * float64(len(stops)-1)
	low, high := stops[int(position)], stops[int(math.Ceil(position))]
	mix := func(a, b uint8) uint8 {
		return uint8(float64(a) + (position-math.Floor(position))*(float64(b)-float64(a)))
	}
	return color.NRGBA{R: mix(low.R, high.R), G: mix(low.G, high.G), B: mix(low.B, high.B), A: 255}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: black, Font: sans(size), YAlign: text.YCenter, Handler: text.Plain{Fonts: font.DefaultCache}}
}

// shorten fits a name or label on one short line.
func shorten(name string) string {
	const most = 28
	runes := []rune(markup.Printable(name))
	if len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}

func newPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding = sans(10), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Length = sans(9), sans(8), 4
		axis.Tick.Marker = roundTicks(0, "")
	}
	return p
}

func glyph(c color.Color, radius vg.Length, shape draw.GlyphDrawer) draw.GlyphStyle {
	return draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}
}

func scatter(points plotter.XYs, style func(i int) draw.GlyphStyle) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: glyph(black, 2, circle), GlyphStyleFunc: style}
}

func line(c color.Color, width vg.Length, points ...plotter.XY) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width}}
}

// bound is the line that marks a limit.
func bound(points ...plotter.XY) *plotter.Line {
	l := line(black, 1, points...)
	l.Dashes = []vg.Length{4, 2}
	return l
}

func marker(style draw.GlyphStyle) plot.Thumbnailer { return &plotter.Scatter{GlyphStyle: style} }

// levels returns 1, 2, 5, 10, 20 and so on, up to the highest.
func levels(highest float64) (values []float64) {
	for k := 0; ; k++ {
		level := []float64{1, 2, 5}[k%3] * math.Pow10(k/3)
		if level > 1.001*highest {
			return values
		}
		values = append(values, level)
	}
}

// roundTicks marks three to seven round numbers, at least the given step apart.
func roundTicks(least float64, prefix string) plot.TickerFunc {
	return func(low, high float64) (ticks []plot.Tick) {
		widest := max((high-low)/2.8, least)
		unit := math.Pow10(int(math.Floor(math.Log10(widest))))
		step := unit * floats.Max(levels(widest/unit))
		for k := math.Ceil(low / step); k*step <= high && len(ticks) < 10; k++ {
			ticks = append(ticks, plot.Tick{Value: k * step, Label: prefix + strconv.FormatFloat(k*step+0, 'g', 10, 64)})
		}
		return ticks
	}
}
