package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// Sampled is the number of rows from which the header and the delimiter are found.
const Sampled = 60

// UsualLength returns the commonest number of cells.
func UsualLength(rows []Record) (length int) {
	counts := map[int]int{}
	for _, r := range rows {
		if counts[len(r.Cells)]++; counts[len(r.Cells)] >= counts[length] {
			length = len(r.Cells)
		}
	}
	return length
}

// FindHeader returns the names of the columns, and the position of the header among the
// first rows of a table, which is −1 if it has none.
func FindHeader(rows []Record, options *Options) (names []string, position int, err error) {
	if len(rows) == 0 {
		return nil, 0, ErrEmpty
	}
	length, width := UsualLength(rows), 0
	for _, r := range rows {
		if len(r.Cells) == length {
			width = max(width, r.Width())
		}
	}
	if options.NoHeader {
		for k := range max(width, rows[0].Width()) {
			names = append(names, fmt.Sprint("column", k+1))
		}
		return names, -1, nil
	}
	detect := options.DetectHeader
	expected := cell.NewColumns(slices.Concat(options.Text, options.Numeric, options.Categories, options.Expected)...)
	for detect && len(rows) > position+2 && isTitle(rows[position], rows[position+1], width, expected) {
		position++
	}
	header, body := rows[position], rows[position+1:]
	names = header.Cells[:header.Width()]
	known := isExpected(names, expected)
	if position > 0 && !known && resembles(names, body) {
		title := rows[position-1]
		const form = "the header is %w: this line has %d of %d cells, but is no title, since line %d looks like data"
		return nil, 0, Faultf(title.Line, "Header", form, ErrAmbiguous, title.Width(), width, header.Line)
	}
	for _, title := range rows[:position] {
		options.Notef("", "line %d is skipped as a title", title.Line)
	}
	if len(body) > 1 && len(header.Cells) == width-1 && distinctFirstCells(body) {
		options.Notef("", "the header is one name short, so the first column is taken as an index")
		names = append([]string{""}, names...)
	}
	switch {
	case !detect || header.Malformed || known:
	case looksLikeData(names):
		return nil, 0, Faultf(header.Line, "Header", "the header is %w: it looks like a row of numbers", ErrAmbiguous)
	case resembles(names, body):
		return nil, 0, Faultf(header.Line, "Header", "the header is %w: it looks like the rows below it", ErrAmbiguous)
	}
	return names, position, nil
}

// isTitle reports whether a row has too few cells to be the header of a table of the
// given width, and a header can still follow.
func isTitle(r, following Record, width int, expected *cell.Names) bool {
	filled := len(slices.DeleteFunc(slices.Clone(r.Cells), func(text string) bool { return text == "" }))
	next := following.Cells[:following.Width()]
	return 2*filled <= width && (!looksLikeData(next) || isExpected(next, expected)) && (width > 2 || r.Cells[0] != "")
}

// isExpected reports whether cells have an expected name that is a word, or are distinct and mostly expected ones.
// A single number could match by chance.
func isExpected(cells []string, expected *cell.Names) bool {
	found := map[int]bool{}
	for _, text := range cells {
		if k, ok := expected.Find(text); ok && text != "" {
			if _, number := cell.EitherNumber(text); !number {
				return true
			}
			found[k] = true
		}
	}
	return 2*len(found) > len(cells)
}

// distinctFirstCells reports whether rows begin as R's do: with a name of their own, which is in quotes, or no fraction.
func distinctFirstCells(rows []Record) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		_, number := cell.Number(r.Cells[0])
		if seen[r.Cells[0]] || number && strings.Trim(r.Cells[0], "0123456789") != "" && !strings.HasPrefix(r.First, `"`) {
			return false
		}
		seen[r.Cells[0]] = true
	}
	return true
}

// numbersAmong returns how many cells are numbers, and whether those could be names:
// 0, 1, 2, … or a long run up or down, such as wavelengths or wavenumbers.
func numbersAmong(cells []string) (count int, couldBeNames bool) {
	rising, falling, counting, last := true, true, true, math.NaN()
	for _, text := range cells {
		if value, ok := cell.EitherNumber(text); ok {
			rising, falling = rising && !(value <= last), falling && !(value >= last)
			counting, last = counting && text == fmt.Sprint(count), value
			count++
		}
	}
	return count, count > 0 && counting || (rising || falling) && count >= 8
}

// looksLikeData reports whether cells are mostly numbers, other than ones that could be names.
func looksLikeData(cells []string) bool {
	count, couldBeNames := numbersAmong(cells)
	return 2*count >= len(cells) && count > 0 && !couldBeNames
}

// resembles reports whether cells could be one of the rows: no word stands above numbers,
// and either most words recur below, or every number is near those below it.
func resembles(cells []string, rows []Record) bool {
	var numbers, near, words, recurring int
	for k, text := range cells {
		if cell.Missing(text) {
			continue
		}
		value, isNumber := cell.EitherNumber(text)
		low, high, balance, recurs := math.Inf(1), math.Inf(-1), 0, false
		for _, r := range rows {
			if k >= len(r.Cells) || cell.Missing(r.Cells[k]) {
				continue
			}
			if below, ok := cell.EitherNumber(r.Cells[k]); ok {
				low, high, balance = min(low, below), max(high, below), balance+1
			} else {
				balance, recurs = balance-1, recurs || r.Cells[k] == text
			}
		}
		switch {
		case !isNumber && balance > 0:
			return false
		case !isNumber:
			if words++; recurs {
				recurring++
			}
		default:
			if numbers++; value >= 2*low-high && value <= 2*high-low {
				near++
			}
		}
	}
	_, couldBeNames := numbersAmong(cells)
	return 2*recurring > words || numbers > 0 && near == numbers && !couldBeNames
}
