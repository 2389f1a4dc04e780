package xlsxfile

import (
	"io"
	"regexp"

	"github.com/xuri/excelize/v2"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// merges gives the cells under a merged one its value, as a reader of the sheet sees them. Those beside it stay
// empty, since they are mostly a title's.
type merges struct {
	lastRows map[[2]int]int // by the row and column of the first cell
	open     map[int]merge  // by column
}

type merge struct {
	lastRow int
	text    string
	kind    tabular.Kind
}

var mergeTag = regexp.MustCompile(`mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})["']`)

// readMerges goes through a whole sheet, since they are listed at its end.
func readMerges(content io.Reader, limits tabular.Limits) (merges, error) {
	const overlap = 100
	m, buffer := merges{map[[2]int]int{}, map[int]merge{}}, make([]byte, 1<<16)
	for kept := 0; ; kept = copy(buffer, buffer[len(buffer)-overlap:]) {
		n, err := io.ReadFull(content, buffer[kept:])
		for _, found := range mergeTag.FindAllSubmatch(buffer[:kept+n], -1) {
			column, first, _ := excelize.CellNameToCoordinates(string(found[1])) // One that is off the sheet covers no cell.
			if _, last, _ := excelize.CellNameToCoordinates(string(found[2])); last > first {
				m.lastRows[[2]int{first, column - 1}] = last
			}
		}
		if int64(len(m.lastRows)) > limits.Cells/10 {
			return m, tabular.Faultf(0, "Limits.Cells", "its merged cells are %w, a tenth of %d cells", tabular.ErrLimit, limits.Cells)
		}
		if err != nil {
			return m, nil // Reading the rows will meet any damage, and knows its line.
		}
	}
}

// fill completes the next row, unless it is blank, and reports whether that changed it.
func (m merges) fill(r *sheetRow) (changed bool) {
	for column, above := range m.open {
		if above.lastRow < r.Line {
			delete(m.open, column)
			continue
		}
		for len(r.Cells) > 0 && len(r.Cells) <= column {
			r.Cells, r.kinds = append(r.Cells, ""), append(r.kinds, tabular.UnknownKind)
		}
		if len(r.Cells) > 0 && r.Cells[column] == "" {
			r.Cells[column], r.kinds[column], r.Size, changed = above.text, above.kind, r.Size+len(above.text), true
		}
	}
	for column := 0; len(m.lastRows) > 0 && column < len(r.Cells); column++ {
		if last, ok := m.lastRows[[2]int{r.Line, column}]; ok && r.Cells[column] != "" {
			m.open[column] = merge{last, r.Cells[column], r.kinds[column]}
		}
	}
	return changed
}
