package files

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// sampled is the number of rows from which the header and the delimiter are found.
const sampled = 60

// usualLength returns the commonest number of cells.
func usualLength(rows []record) (length int) {
	counts := map[int]int{}
	for _, r := range rows {
		if counts[len(r.cells)]++; counts[len(r.cells)] >= counts[length] {
			length = len(r.cells)
		}
	}
	return length
}

// findHeader returns the names of the columns, and the position of the header among the
// first rows of a table, which is −1 if it has none.
func findHeader(rows []record, options *TOptions) (names []string, position int, err error) {
	if len(rows) == 0 {
		return nil, 0, errEmpty
	}
	length, width := usualLength(rows), 0
	for _, r := range rows {
		if len(r.cells) == length {
			width = max(width, r.width())
		}
	}
	if options.NoHeader {
		for k := range max(width, rows[0].width()) {
			names = append(names, fmt.Sprint("column", k+1))
		}
		return names, -1, nil
	}
	detect := options.DetectHeader
	for detect && len(rows) > position+2 && isTitle(rows[position], rows[position+1], width) {
		position++
	}
	header, body := rows[position], rows[position+1:]
	names = header.cells[:header.width()]
	if position > 0 && resembles(names, body) {
		title := rows[position-1]
		return nil, 0, faultf(title.line, "Header", "the header is %w: this line has %d of %d cells, but is no title, since line %d looks like data", TErrAmbiguous, title.width(), width, header.line)
	}
	for _, title := range rows[:position] {
		options.Notify(fmt.Sprintf("line %d is skipped as a title", title.line))
	}
	if len(body) > 1 && len(header.cells) == width-1 && distinctFirstCells(body) {
		options.Notify("the header is one name short, so the first column is taken as an index")
		names = append([]string{""}, names...)
	}
	switch {
	case !detect || header.malformed:
	case looksLikeData(names):
		return nil, 0, faultf(header.line, "Header", "the header is %w: it looks like a row of numbers", TErrAmbiguous)
	case resembles(names, body):
		return nil, 0, faultf(header.line, "Header", "the header is %w: it looks like the rows below it", TErrAmbiguous)
	}
	return names, position, nil
}

// isTitle reports whether a row has too few cells to be the header of a table of the
// given width, and a header can still follow.
func isTitle(r, following record, width int) bool {
	filled := len(slices.DeleteFunc(slices.Clone(r.cells), func(text string) bool { return text == "" }))
	return 2*filled <= width && !looksLikeData(following.cells[:following.width()]) && (width > 2 || r.cells[0] != "")
}

// distinctFirstCells reports whether rows begin as R's do: with a name of their own, which is in quotes, or no fraction.
func distinctFirstCells(rows []record) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		_, number := cell.Number(r.cells[0])
		if seen[r.cells[0]] || number && strings.Trim(r.cells[0], "0123456789") != "" && !strings.HasPrefix(r.first, `"`) {
			return false
		}
		seen[r.cells[0]] = true
	}
	return true
}

// numbersAmong returns how many cells are numbers, and whether those could be names:
// 0, 1, 2, … or a long rising run such as wavelengths.
func numbersAmong(cells []string) (count int, couldBeNames bool) {
	rising, counting, last := true, true, math.Inf(-1)
	for _, text := range cells {
		if value, ok := eitherNumber(text); ok {
			rising, counting, last = rising && value > last, counting && text == fmt.Sprint(count), value
			count++
		}
	}
	return count, count > 0 && counting || rising && count >= 8
}

// looksLikeData reports whether cells are mostly numbers, other than ones that could be names.
func looksLikeData(cells []string) bool {
	count, couldBeNames := numbersAmong(cells)
	return 2*count >= len(cells) && count > 0 && !couldBeNames
}

// resembles reports whether cells could be one of the rows: no word stands above numbers,
// and either most words recur below, or every number is near those below it.
func resembles(cells []string, rows []record) bool {
	var numbers, near, words, recurring int
	for k, text := range cells {
		if cell.Missing(text) {
			continue
		}
		value, isNumber := eitherNumber(text)
		low, high, balance, recurs := math.Inf(1), math.Inf(-1), 0, false
		for _, r := range rows {
			if k >= len(r.cells) || cell.Missing(r.cells[k]) {
				continue
			}
			if below, ok := eitherNumber(r.cells[k]); ok {
				low, high, balance = min(low, below), max(high, below), balance+1
			} else {
				balance, recurs = balance-1, recurs || r.cells[k] == text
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
