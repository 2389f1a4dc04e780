package files

import (
	"strings"
)

// record is a row of cells.
type record struct {
	line  int
	cells []string
	size  int // in bytes

	first      string // line of a text file
	continued  []line // the others, if a quoted cell has several
	stored     []bool // if not nil, the cells that the file has as numbers, in no local form
	malformed  bool   // reading failed, but can go on with the next row
	strayQuote bool   // in a cell that does not begin with one
}

// text returns the row as it was written or, if it was not text, its cells.
func (r record) text() string {
	if r.first == "" {
		return strings.ReplaceAll(strings.Join(r.cells, ","), textNaN, null)
	}
	text := []string{r.first}
	for _, l := range r.continued {
		text = append(text, l.text)
	}
	return strings.Join(text, "\n")
}

// width returns the number of cells, less any empty ones at the end.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// line is a line of text without its ending.
type line struct {
	number int
	text   string
}
