package otaribeam

import (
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
	"github.com/go-otari/otari/adapters/files"
)

func init() {
	beam.RegisterType(reflect.TypeFor[part]())
	beam.RegisterType(reflect.TypeFor[numbered]())
	register.Function1x3(assignPart)
	register.Function1x1(rejectRow)
	register.Iter1[numbered]()
	register.DoFn3x1[context.Context, part, func(*numbered) bool, error](&writeFn{})
}

// Write saves a collection of [Row] as CSV files in a folder, with or without a header
// in each. A file holds a run of one origin's lines, in order, and the names of an
// origin's files sort in that order too. Names and contents depend on the rows alone.
//
// Its counters are in the namespace "otari.write." followed by the name.
func Write(s beam.Scope, name, folder string, header bool, rows beam.PCollection) {
	s = s.Scope("otari.Write " + name)
	fn := &writeFn{Name: name, Folder: strings.TrimSuffix(folder, "/"), Header: header}
	beam.ParDo0(s, fn, beam.GroupByKey(s, beam.ParDo(s, assignPart, rows)))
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

// numbered is a row of a part.
type numbered struct {
	Line  int64
	Cells []string
}

// cellsPerPart bounds what a worker sorts in memory.
const cellsPerPart = 1 << 21

func assignPart(r Row) (part, numbered, error) {
	if err := r.check(); err != nil {
		return part{}, numbered{}, fmt.Errorf("%s, line %d: %w", r.Origin, r.Line, err)
	}
	return part{r.Origin, r.Columns, r.Line / int64(max(cellsPerPart/len(r.Columns), 1))}, numbered{r.Line, r.Cells}, nil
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

func (fn *writeFn) ProcessElement(ctx context.Context, p part, next func(*numbered) bool) error {
	var rows []Row
	for n := (numbered{}); next(&n); n = (numbered{}) {
		rows = append(rows, Row{Line: n.Line, Columns: p.Columns, Cells: n.Cells})
	}
	slices.SortFunc(rows, func(a, b Row) int {
		if a.Line != b.Line {
			return cmp.Compare(a.Line, b.Line)
		}
		return slices.Compare(a.Cells, b.Cells)
	})
	err := storage.Replace(ctx, fn.Folder+"/"+p.name(), func(w io.Writer) error {
		writer := files.NewWriter(w, files.WriteOptions{NoHeader: !fn.Header})
		for batch := range slices.Chunk(rows, 4096) {
			if err := writer.Write(toFrame(batch)); err != nil {
				return err
			}
		}
		return writer.Close()
	})
	if err == nil {
		count(ctx, "write."+fn.Name, len(rows), len(rows), 0)
	}
	return err
}
