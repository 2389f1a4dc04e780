package tabular

import (
	"strings"
)

// Record is a row of cells.
type Record struct {
	Line  int
	Cells []string
	Size  int // in bytes

	First      string // line of a text file
	Continued  []Line // the others, if a quoted cell has several
	Stored     []bool // if not nil, the cells that the file has as numbers, in no local form
	Malformed  bool   // reading failed, but can go on with the next row
	StrayQuote bool   // in a cell that does not begin with one
}

// Text returns the row as it was written or, if it was not text, its cells.
func (r Record) Text() string {
	if r.First == "" {
		return strings.ReplaceAll(strings.Join(r.Cells, ","), TextNaN, Null)
	}
	text := []string{r.First}
	for _, l := range r.Continued {
		text = append(text, l.Text)
	}
	return strings.Join(text, "\n")
}

// Width returns the number of cells, less any empty ones at the end.
func (r Record) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Line is a line of text without its ending.
type Line struct {
	Number int
	Text   string
}
