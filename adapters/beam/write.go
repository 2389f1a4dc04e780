package otaribeam

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/adapters/beam/internal/storage"
	"github.com/go-otari/otari/internal/cell"
)

func init() {
	beam.RegisterType(reflect.TypeFor[part]())
	beam.RegisterType(reflect.TypeFor[block]())
	register.DoFn2x1[Row, func(part, block), error](&blockFn{})
	register.Emitter2[part, block]()
	register.Function1x1(rejectRow)
	register.Iter1[block]()
	register.DoFn3x1[context.Context, part, func(*block) bool, error](&writeFn{})
}

// Write saves a collection of [Row] as CSV files in a folder, with or without a header
// in each. A file holds a run of one origin's lines, in order, and the names of an
// origin's files sort in that order too. Names and contents depend on the rows alone.
//
// Its counters are in the namespace "otari.write." followed by the name.
func Write(s beam.Scope, name, folder string, header bool, rows beam.PCollection) {
	s = s.Scope("otari.Write " + name)
	fn := &writeFn{Name: name, Folder: strings.TrimSuffix(folder, "/"), Header: header}
	beam.ParDo0(s, fn, beam.GroupByKey(s, beam.ParDo(s, &blockFn{}, rows)))
}

// WriteRejects is like Write for a collection of [Reject]. Its columns are origin,
// line, reason and text.
func WriteRejects(s beam.Scope, name, folder string, rejects beam.PCollection) {
	Write(s, name, folder, true, beam.ParDo(s.Scope("otari.WriteRejects "+name), rejectRow, rejects))
}

func rejectRow(r Reject) Row {
	return Row{Origin: r.Origin, Line: r.Line, Columns: []string{"origin", "line", "reason", "text"}, Cells: []string{r.Origin, fmt.Sprint(r.Line), r.Reason, r.Text}}
}

// part is one output file.
type part struct {
	Origin  string
	Columns []string
	Number  int64
}

// block is some rows of a part. Runners shuffle a few blocks much faster than many rows.
type block struct {
	Lines []int64
	Ends  []int64 // of each row in the text
	Text  []byte
}

const (
	cellsPerPart  = 1 << 21 // bounds what a worker sorts in memory
	bytesPerBlock = 1 << 18
)

// blockFn gathers neighboring rows of one part.
type blockFn struct {
	part  part
	block block
}

// StartBundle forgets what a failed bundle left.
func (fn *blockFn) StartBundle(func(part, block)) { fn.block = block{} }

func (fn *blockFn) ProcessElement(r Row, emit func(part, block)) error {
	if err := r.check(); err != nil {
		return fmt.Errorf("%s, line %d: %w", r.Origin, r.Line, err)
	}
	p, b := part{r.Origin, r.Columns, r.Line / int64(max(cellsPerPart/len(r.Columns), 1))}, &fn.block
	if p.Origin != fn.part.Origin || p.Number != fn.part.Number || !slices.Equal(p.Columns, fn.part.Columns) || len(b.Text) >= bytesPerBlock {
		fn.FinishBundle(emit)
	}
	fn.part, b.Text = p, append(cell.AppendRow(b.Text, r.Cells), '\n')
	b.Lines, b.Ends = append(b.Lines, r.Line), append(b.Ends, int64(len(b.Text)))
	return nil
}

func (fn *blockFn) FinishBundle(emit func(part, block)) {
	if len(fn.block.Lines) > 0 {
		emit(fn.part, fn.block)
	}
	fn.block = block{}
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]`)

// name begins with the origin's own. A digest tells apart origins in different folders.
func (p part) name() string {
	base := p.Origin[strings.LastIndexAny(p.Origin, `/\`)+1:]
	base = strings.TrimSuffix(strings.TrimSuffix(base, ".gz"), ".csv")
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q", p.Origin, p.Columns))
	return fmt.Sprintf("%.50s-%x-%06d.csv", cmp.Or(strings.TrimLeft(unsafeInName.ReplaceAllString(base, "_"), "."), "part"), digest[:8], p.Number)
}

type writeFn struct {
	Name, Folder string
	Header       bool
}

func (fn *writeFn) ProcessElement(ctx context.Context, p part, next func(*block) bool) error {
	type row struct {
		line int64
		text []byte
	}
	var rows []row
	for b := (block{}); next(&b); b = (block{}) {
		start := int64(0)
		for k, end := range b.Ends {
			rows, start = append(rows, row{b.Lines[k], b.Text[start:end]}), end
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.line, b.line), bytes.Compare(a.text, b.text)) })
	err := storage.Replace(ctx, fn.Folder+"/"+p.name(), func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, bytesPerBlock) // It keeps its first error for Flush.
		if fn.Header {
			_, _ = buffered.Write(append(cell.AppendRow(nil, p.Columns), '\n'))
		}
		for _, r := range rows {
			_, _ = buffered.Write(r.text)
		}
		return buffered.Flush()
	})
	if err == nil {
		count(ctx, "write."+fn.Name, len(rows), len(rows), 0)
	}
	return err
}
