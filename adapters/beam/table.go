package otaribeam

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
)

// table is the rows of one side of a fit, and their frame once they are parsed.
type table struct {
	rows  []Row
	frame dataframe.DataFrame
}

// gather puts rows into an order that depends on their cells alone.
func gather(next func(*Row) bool, ignore []string, refuse func(Row, error)) *table {
	type keyed struct {
		key string
		Row
	}
	var all []keyed
	for r := (Row{}); next(&r); r = (Row{}) {
		if err := r.check(); err != nil {
			refuse(r, err)
			continue
		}
		sum := digest(r, 0, ignore)
		all = append(all, keyed{string(sum[:]), r})
	}
	slices.SortFunc(all, func(a, b keyed) int { return cmp.Or(strings.Compare(a.key, b.key), compareRows(a.Row, b.Row)) })
	t := &table{}
	for _, r := range all {
		t.rows = append(t.rows, r.Row)
	}
	return t
}

// parse hands the rows to the library's reader, which tells numbers from text. They
// go under the columns that most of them have, after one that numbers them.
func (t *table) parse(options files.ReadOptions, refuse func(Row, error)) error {
	if len(t.rows) == 0 {
		return files.ErrNoRows
	}
	columns := usualColumns(t.rows)
	aligned, header := make([]Row, len(t.rows)), append([]string{""}, columns...)
	for i, r := range t.rows {
		aligned[i] = Row{Columns: header, Cells: append([]string{strconv.Itoa(i)}, r.cellsUnder(columns)...)}
	}
	var text bytes.Buffer
	if err := files.Write(&text, toFrame(aligned), files.WriteOptions{}); err != nil {
		return err
	}
	refused := make([]bool, len(t.rows))
	options.Delimiter, options.Header, options.Limits = ',', files.HasHeader, files.Limits{Bytes: math.MaxInt64, Cells: math.MaxInt64}
	options.Reject = func(fault *files.Error, line string) {
		number, _, _ := strings.Cut(line, ",")
		i, _ := strconv.Atoi(number)
		refuse(t.rows[i], &files.Error{Column: fault.Column, Err: fault.Err})
		refused[i] = true
	}
	frame, err := files.Read(&text, options)
	if err == io.EOF {
		return errors.New("every row was rejected")
	}
	all := t.rows
	t.rows, t.frame = nil, frame
	for i, r := range all {
		if !refused[i] {
			t.rows = append(t.rows, r)
		}
	}
	return err
}

func (t *table) remove(i int) Row {
	removed, others := t.rows[i], slices.Repeat([]bool{true}, len(t.rows))
	others[i] = false
	t.rows, t.frame = slices.Delete(t.rows, i, i+1), t.frame.Subset(others)
	return removed
}

func usualColumns(rows []Row) (columns []string) {
	counts, most := map[string]int{}, 0
	for _, r := range rows {
		key := strings.Join(r.Columns, "\x00")
		if counts[key]++; counts[key] > most {
			columns, most = r.Columns, counts[key]
		}
	}
	return columns
}

// cellsUnder returns the row's cells for the given columns, empty for one that it lacks.
func (r Row) cellsUnder(columns []string) []string {
	if slices.Equal(r.Columns, columns) {
		return r.Cells
	}
	own, cells := cell.NewColumns(r.Columns...), make([]string, len(columns))
	for k, name := range columns {
		if at, ok := own.Find(name); ok {
			cells[k] = r.Cells[at]
		}
	}
	return cells
}
