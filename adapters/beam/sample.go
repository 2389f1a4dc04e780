package otaribeam

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/internal/cell"
)

func init() {
	beam.RegisterType(reflect.TypeFor[copies]())
	beam.RegisterType(reflect.TypeFor[ticket]())
	beam.RegisterType(reflect.TypeFor[drum]())
	register.DoFn1x2[Row, []byte, copies](&digestFn{})
	register.Function2x1(mergeCopies)
	register.DoFn3x0[[]byte, copies, func(ticket)](&ticketFn{})
	register.Emitter1[ticket]()
	register.Combiner2[drum, ticket](&keepFn{})
	register.DoFn2x1[drum, func(Row), error](&drawFn{})
}

// SampleOptions say how rows are chosen. The zero value is ready to use.
type SampleOptions struct {
	// Rows is the size of the sample. Zero means 10,000.
	Rows int
	Seed uint64
	// Label, if not empty, names a class column. Each class gets at least PerClass rows,
	// as far as it has them and the sample has room. Zero means 10.
	Label    string
	PerClass int
	// Ignore names columns that must not sway the choice, such as the labels of a target.
	// Rows that differ only there count as copies of one of them.
	Ignore []string
}

// Sample returns a random sample of a collection of [Row], without replacement. Which
// rows it takes depends on the seed and on their cells alone. Rows that are equal are
// drawn in proportion to their number, which takes one shuffle of the collection.
func Sample(s beam.Scope, options SampleOptions, rows beam.PCollection) (beam.PCollection, error) {
	if options.Rows < 0 || options.PerClass < 0 {
		return beam.PCollection{}, errors.New("the size of a sample cannot be negative")
	}
	options.Rows, options.PerClass = cmp.Or(options.Rows, 10_000), cmp.Or(options.PerClass, 10)
	s = s.Scope("otari.Sample")
	distinct := beam.CombinePerKey(s, mergeCopies, beam.ParDo(s, &digestFn{Options: options}, rows))
	tickets := beam.ParDo(s, &ticketFn{Options: options}, distinct)
	return beam.ParDo(s, &drawFn{options}, beam.Combine(s, &keepFn{options}, tickets)), nil
}

// digest hashes a row's cells by their columns' names, whatever their order.
func digest(r Row, seed uint64, ignore []string) [sha256.Size]byte {
	var cells []string
	for k, name := range r.Columns[:min(len(r.Columns), len(r.Cells))] {
		if name = cell.ColumnKey(name); !slices.ContainsFunc(ignore, func(ignored string) bool { return cell.ColumnKey(ignored) == name }) {
			cells = append(cells, name+" "+r.Cells[k])
		}
	}
	slices.Sort(cells)
	text := binary.LittleEndian.AppendUint64(nil, seed)
	for _, c := range cells {
		text = append(binary.AppendUvarint(text, uint64(len(c))), c...)
	}
	return sha256.Sum256(text)
}

// copies stands for all rows that have one digest.
type copies struct {
	Row   Row
	Count int64
}

type digestFn struct{ Options SampleOptions }

func (fn *digestFn) ProcessElement(r Row) ([]byte, copies) {
	sum := digest(r, fn.Options.Seed, fn.Options.Ignore)
	return sum[:], copies{r, 1}
}

func mergeCopies(a, b copies) copies {
	if compareRows(b.Row, a.Row) < 0 {
		a.Row = b.Row
	}
	return copies{a.Row, a.Count + b.Count}
}

func compareRows(a, b Row) int {
	return cmp.Or(slices.Compare(a.Columns, b.Columns), slices.Compare(a.Cells, b.Cells), cmp.Compare(a.Origin, b.Origin), cmp.Compare(a.Line, b.Line))
}

// ticket enters a row in the draw, which the lowest numbers win.
type ticket struct {
	Number float64
	Class  string
	Row    Row
}

type ticketFn struct{ Options SampleOptions }

// ProcessElement gives each copy an independent exponential number. They are made in
// ascending order, so it can stop at the size of the sample.
func (fn *ticketFn) ProcessElement(sum []byte, c copies, emit func(ticket)) {
	random, t := rand.New(rand.NewChaCha8([sha256.Size]byte(sum))), ticket{Row: c.Row}
	if label := cell.ColumnKey(fn.Options.Label); label != "" && c.Row.check() == nil {
		if k := slices.IndexFunc(c.Row.Columns, func(name string) bool { return cell.ColumnKey(name) == label }); k >= 0 {
			t.Class = cell.Fold(c.Row.Cells[k])
		}
	}
	for k := range min(c.Count, int64(fn.Options.Rows)) {
		t.Number += random.ExpFloat64() / float64(c.Count-k)
		emit(t)
	}
}

// drum holds the tickets that can still win.
type drum struct {
	Tickets []ticket
	Pruned  int64 // how many there were after the last pruning
}

type keepFn struct{ Options SampleOptions }

func (fn *keepFn) CreateAccumulator() drum { return drum{} }

func (fn *keepFn) AddInput(d drum, t ticket) (drum, error) {
	return fn.MergeAccumulators(d, drum{Tickets: []ticket{t}})
}

func (fn *keepFn) MergeAccumulators(a, b drum) (_ drum, err error) {
	if a.Tickets = append(a.Tickets, b.Tickets...); int64(len(a.Tickets)) > 2*a.Pruned {
		a.Tickets, _, err = contenders(a.Tickets, fn.Options)
		a.Pruned = int64(len(a.Tickets))
	}
	return a, err
}

// contenders returns the lowest tickets of all and of each class, in order, with each
// one's rank in its class.
func contenders(tickets []ticket, options SampleOptions) (kept []ticket, ranks []int, err error) {
	slices.SortFunc(tickets, func(a, b ticket) int {
		if a.Number != b.Number {
			return cmp.Compare(a.Number, b.Number)
		}
		return compareRows(a.Row, b.Row)
	})
	seen := map[string]int{}
	for k, t := range tickets {
		if k < options.Rows || seen[t.Class] < options.PerClass {
			kept, ranks = append(kept, t), append(ranks, seen[t.Class])
		}
		seen[t.Class]++
	}
	if len(seen) > options.Rows {
		return nil, nil, fmt.Errorf("the column %q has more classes than the sample's %d rows", options.Label, options.Rows)
	}
	return kept, ranks, nil
}

type drawFn struct{ Options SampleOptions }

// ProcessElement takes every class's first ticket, then every second one, and so on up
// to the least for a class. The lowest of the others fill the sample.
func (fn *drawFn) ProcessElement(d drum, emit func(Row)) error {
	tickets, ranks, err := contenders(slices.Clone(d.Tickets), fn.Options)
	order := make([]int, len(tickets))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return min(ranks[a], fn.Options.PerClass) - min(ranks[b], fn.Options.PerClass) })
	for _, k := range order[:min(len(order), fn.Options.Rows)] {
		emit(tickets[k].Row)
	}
	return err
}
