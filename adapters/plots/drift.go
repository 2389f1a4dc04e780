package plots

import (
	"io"
	"math"
	"strconv"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// driftContent is what the page of a check shows.
type driftContent struct {
	Page
	Answer  answer
	Summary string
	Columns []driftColumn
	More    int // columns that are not drawn
}

type driftColumn struct {
	Name, Text string
	Broken     bool
	Bars       []bars
}

// bars are those of one bin, with their heights in percent of the tallest.
type bars struct {
	transform.Bin
	Label                     string
	FittedHeight, BatchHeight float64
}

// WriteDrift writes one self-contained HTML page on what an adapter's Check has found. It draws each column that has
// changed beside the fitted one. The Page's Target names the batch.
func (p Page) WriteDrift(w io.Writer, adapter *adapters.OTARIAdapter, drift transform.Drift) error {
	const most = 30
	c := driftContent{Page: p, Answer: answer{"No drift", "helpful"}, Summary: drift.Summary}
	if drift.Broken {
		c.Answer = answer{"Broken: mend the feed", "harmful"}
	} else if drift.Drifted {
		c.Answer = answer{"Drifted: update the model", ""}
	}
	c.More = max(len(drift.Findings)-most, 0)
	for _, f := range drift.Findings[:len(drift.Findings)-c.More] {
		text := wording.Change(f.Kind, f.Size, f.Factor)
		c.Columns = append(c.Columns, driftColumn{f.Column, text, f.Broken, newBars(f.Bins, adapter.Levels(f.Column))})
	}
	return pageTemplates.ExecuteTemplate(w, "drift.html", c)
}

// newBars takes the levels of a category, or nil.
func newBars(bins []transform.Bin, levels []string) (all []bars) {
	tallest, digits := 0.0, 3
	for k, bin := range bins {
		tallest = max(tallest, bin.Fitted, bin.Batch)
		for levels == nil && k > 0 && digits < 12 && round(bin.Value, digits) == round(bins[k-1].Value, digits) {
			digits++
		}
	}
	for _, bin := range bins {
		label := round(bin.Value, digits)
		switch {
		case math.IsNaN(bin.Value):
			label = "gaps"
		case levels != nil && int(bin.Value) < len(levels):
			label = shorten(levels[int(bin.Value)])
		case levels != nil:
			label = "new levels"
		}
		all = append(all, bars{bin, label, math.Ceil(100 * bin.Fitted / tallest), math.Ceil(100 * bin.Batch / tallest)})
	}
	return all
}

// round writes a number with so many significant digits.
func round(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return cell.Format(rounded)
}
