package plots

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/go-otari/otari/adapters/internal/markup"
	"github.com/go-otari/otari/internal/atomicfile"
)

// Figure is a titled grid of plots with one legend. The functions of this package
// make them.
type Figure struct {
	title  string
	panels [][]*plot.Plot
	panel  vg.Point // size of each
	legend []entry
}

// entry is a line of a legend. Without a mark it is a heading.
type entry struct {
	text string
	mark plot.Thumbnailer
}

const (
	margin      = vg.Length(8)
	titleHeight = vg.Length(24)
	legendLine  = vg.Length(13)
)

// String returns the figure's title.
func (f *Figure) String() string { return f.title }

// PNG returns the figure as an image, which is how a notebook shows it.
func (f *Figure) PNG() []byte {
	var image bytes.Buffer
	_ = f.writePNG(&image) // A buffer takes everything.
	return image.Bytes()
}

// SVG returns the figure as a document, for a notebook's kernel that shows that.
func (f *Figure) SVG() string {
	var document strings.Builder
	_ = f.WriteSVG(&document) // A builder takes everything.
	return document.String()
}

// HTML returns the PNG as an element that needs no other file.
func (f *Figure) HTML() string {
	const form = `<img alt="%s" src="data:image/png;base64,%s">`
	return fmt.Sprintf(form, html.EscapeString(markup.Printable(f.title)), base64.StdEncoding.EncodeToString(f.PNG()))
}

// WriteSVG writes the figure as an SVG document.
func (f *Figure) WriteSVG(w io.Writer) error {
	canvas := vgsvg.New(f.size())
	f.draw(canvas)
	var document strings.Builder
	if _, err := canvas.WriteTo(&document); err != nil {
		return err
	}
	// Viewers that lack the font have others of the same widths.
	const family = `style="font-family:Liberation Sans`
	_, err := io.WriteString(w, strings.ReplaceAll(document.String(), family, family+",Arial,Helvetica,sans-serif"))
	return err
}

// SaveFile writes the figure as SVG or PNG, by the ending of the file's name. If it
// fails, a file that was there stays whole.
func (f *Figure) SaveFile(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return atomicfile.Write(path, f.WriteSVG)
	case ".png":
		return atomicfile.Write(path, f.writePNG)
	}
	return fmt.Errorf("%s: a figure's name must end in .svg or .png", path)
}

func (f *Figure) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(100))
	f.draw(canvas)
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

func (f *Figure) legendWidth() (width vg.Length) {
	for _, e := range f.legend {
		width = max(width, textStyle(9).Width(e.text))
	}
	return width + 2*legendLine + margin
}

func (f *Figure) size() (width, height vg.Length) {
	width, height = f.legendWidth(), vg.Length(len(f.legend)+1)*legendLine
	if len(f.panels) > 0 {
		width += vg.Length(len(f.panels[0])) * f.panel.X
		height = max(height, vg.Length(len(f.panels))*f.panel.Y)
	}
	return max(width, textStyle(12).Width(f.title)) + 2*margin, height + titleHeight + 2*margin
}

func (f *Figure) draw(canvas vg.CanvasSizer) {
	whole := draw.New(canvas)
	whole.SetColor(white)
	whole.Fill(whole.Path())
	c := draw.Crop(whole, margin, -margin, margin, -margin)
	c.FillText(textStyle(12), vg.Point{X: c.Min.X, Y: c.Max.Y - titleHeight/3}, f.title)
	c = draw.Crop(c, 0, -f.legendWidth(), 0, -titleHeight)
	if len(f.panels) == 0 {
		return
	}
	tiles := draw.Tiles{Rows: len(f.panels), Cols: len(f.panels[0]), PadX: 2 * margin, PadY: margin}
	for r, row := range plot.Align(f.panels, tiles, c) {
		for k, tile := range row {
			f.panels[r][k].Draw(tile)
		}
	}
	for k, e := range f.legend {
		at := vg.Point{X: c.Max.X + 2*margin, Y: c.Max.Y - vg.Length(k+1)*legendLine}
		if e.mark != nil {
			half := vg.Point{X: legendLine / 2, Y: legendLine / 3}
			center := at.Add(vg.Point{X: half.X})
			e.mark.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: center.Sub(half), Max: center.Add(half)}})
			at.X += legendLine + 4
		}
		c.FillText(textStyle(9), at, e.text)
	}
}
