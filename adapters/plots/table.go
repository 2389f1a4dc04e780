package plots

import (
	"fmt"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/markup"
)

// Table is a part of a frame, for a notebook to show.
type Table struct {
	caption string
	header  []string
	rows    [][]string
}

// Head returns the first rows of a frame, with six digits of each float. Of a wide
// frame it has the first and the last eight columns. If the frame carries an error, it
// shows that.
func Head(frame dataframe.DataFrame, rows int) *Table {
	const side = 8
	if frame.Err != nil {
		return &Table{caption: frame.Err.Error()}
	}
	t := &Table{caption: fmt.Sprintf("%d rows, %d columns", frame.Nrow(), frame.Ncol()), header: []string{""}}
	for i := range min(rows, frame.Nrow()) {
		t.rows = append(t.rows, []string{strconv.Itoa(i)})
	}
	for k, name := range frame.Names() {
		text := func(element series.Element) string {
			if element.Type() == series.Float {
				return strconv.FormatFloat(element.Float(), 'g', 6, 64)
			}
			return element.String()
		}
		if k >= side && k < frame.Ncol()-side && frame.Ncol() > 2*side+1 {
			if name, text = "…", func(series.Element) string { return "…" }; k > side {
				continue
			}
		}
		t.header = append(t.header, name)
		for i := range t.rows {
			t.rows[i] = append(t.rows[i], text(frame.Elem(i, k)))
		}
	}
	return t
}

// HTML returns the table, which is how a notebook shows it.
func (t *Table) HTML() string { return markup.Table(t.caption, t.header, t.rows) }
