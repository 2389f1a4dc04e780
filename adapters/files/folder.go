package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/internal/lake"
	"github.com/go-otari/otari/internal/cell"
)

// folder reads the files in a folder as one table. Its lines count on from part to part.
type folder struct {
	path    string
	options tabular.Options
	parts   []string
	before  []int // for each part begun, the lines of those before it
	lines   int

	file    *os.File
	current tabular.Source
	keys    []tabular.Field // of the current part's folders, such as year=2024
	values  []string        // of those keys
	all     []tabular.Field
	rows    int   // that set the fields
	order   []int // for each field of the current part, its column
	cells   []string
	widest  map[string]tabular.Field // see widen
}

func (f *folder) open(options *tabular.Options) (tabular.Source, error) {
	if inLake(f.path) {
		return nil, tabular.Malformedf(0, "%w", lake.ErrTable)
	}
	err := fs.WalkDir(os.DirFS(f.path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && strings.ContainsAny(entry.Name()[:1], "._") && !strings.Contains(entry.Name(), "="); {
		case err != nil:
			return err
		case slices.Contains(lake.Logs, entry.Name()):
			return tabular.Malformedf(0, "%w", lake.ErrTable)
		case entry.Name() == "_temporary":
			return tabular.Malformedf(0, "it holds _temporary, so the job that writes it has not finished")
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir():
			f.parts = append(f.parts, name)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(f.parts, func(a, b string) int { return cmp.Compare(padNumbers(a), padNumbers(b)) })
	options.Notef("", "it is read as one table, from the files %s", cell.List(f.parts, 3))
	// Parts tend to have the same notes.
	noted, notify, reject := map[Note]bool{}, options.Notify, options.Reject
	f.options = *options
	f.options.Notify = func(note Note) {
		if !noted[note] {
			noted[note] = true
			notify(Note{Text: f.parts[len(f.before)-1] + ": " + note.Text, Option: note.Option})
		}
	}
	if reject != nil {
		options.Reject = func(fault *tabular.Error, text string) { reject(f.inPart(fault), text) }
	}
	if err = f.nextPart(); err == io.EOF {
		err = tabular.Malformedf(0, "%w, or none of its files has rows", ErrNoRows)
	}
	return f, err
}

// inLake reports whether a folder lies within a Delta or Hudi table.
func inLake(folder string) bool {
	absolute, _ := filepath.Abs(folder)
	return lake.Within(filepath.ToSlash(absolute), func(log string) bool {
		_, err := os.Stat(filepath.FromSlash(log))
		return err == nil
	})
}

var digits = regexp.MustCompile(`\d+`)

// padNumbers makes part-9 sort before part-10.
func padNumbers(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

// Close closes the current part.
func (f *folder) Close() (err error) {
	if f.file != nil {
		err, f.file = f.file.Close(), nil
	}
	return err
}

// nextPart opens the next part that is not empty, or returns io.EOF.
func (f *folder) nextPart() (err error) {
	for len(f.before) < len(f.parts) {
		name := f.parts[len(f.before)]
		f.before = append(f.before, f.lines)
		if err := f.Close(); err != nil {
			return err
		}
		if f.file, err = os.Open(filepath.Join(f.path, name)); err != nil {
			return err
		}
		if f.current, err = open(f.file, &f.options); errors.Is(err, ErrNoRows) {
			continue
		}
		f.keys, f.values = partitions(name)
		return f.ofPart(err)
	}
	return io.EOF
}

// partitions returns the columns that Hive and Spark keep in the names of folders.
func partitions(name string) (keys []tabular.Field, values []string) {
	for level := range strings.SplitSeq(path.Dir(name), "/") {
		if key, value, ok := strings.Cut(level, "="); ok {
			if unescaped, err := url.PathUnescape(value); value == "__HIVE_DEFAULT_PARTITION__" {
				value = tabular.Null
			} else if err == nil {
				value = unescaped
			}
			if unescaped, err := url.PathUnescape(key); err == nil {
				key = unescaped
			}
			keys, values = append(keys, tabular.Field{Name: key}), append(values, value)
		}
	}
	return keys, values
}

// partFields returns the current part's own fields, and then its keys.
func (f *folder) partFields() ([]tabular.Field, error) {
	fields, err := f.current.Fields(f.rows)
	for k := len(f.keys) - 1; k >= 0; k-- {
		if slices.ContainsFunc(fields, func(own tabular.Field) bool { return own.Name == f.keys[k].Name }) {
			f.keys, f.values = slices.Delete(f.keys, k, k+1), slices.Delete(f.values, k, k+1)
		}
	}
	return slices.Concat(fields, f.keys), f.ofPart(err)
}

func (f *folder) Fields(rows int) (fields []tabular.Field, err error) {
	f.rows = rows
	f.all, err = f.partFields()
	if err == nil && slices.ContainsFunc(f.all, func(own tabular.Field) bool { return own.Native != nil }) {
		f.Widen()
	}
	f.order, f.cells = make([]int, len(f.all)), make([]string, len(f.all))
	for k := range f.order {
		f.order[k] = k
	}
	return slices.Clone(f.all), err
}

// Widen gives the fields types that hold the values of all parts, in a format that tells those before any row.
// A part that it cannot read, or that is at odds with the others, is refused when its turn comes.
func (f *folder) Widen() {
	if f.widest == nil {
		f.widest = map[string]tabular.Field{}
		for _, name := range f.parts {
			for _, own := range f.peekFields(name) {
				if known, ok := f.widest[own.Name]; ok {
					own, _ = known.Widen(own)
				}
				f.widest[own.Name] = own
			}
		}
	}
	for k, own := range f.all {
		if wide, ok := f.widest[own.Name]; ok {
			f.all[k] = wide
		}
	}
}

func (f *folder) peekFields(name string) (fields []tabular.Field) {
	file, err := os.Open(filepath.Join(f.path, name))
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // It is only read.
	quiet := f.options
	quiet.Notify = func(Note) {}
	if part, err := open(file, &quiet); err == nil {
		fields, _ = part.Fields(1)
	}
	return fields
}

// align matches the current part's fields to the first part's. Only JSON may leave some out.
func (f *folder) align() error {
	fields, err := f.partFields()
	if err != nil {
		return err
	}
	known, found := cell.NewNames(), make([]bool, len(f.all))
	for k := range f.all {
		known.Add(f.all[k].Name, k)
		f.cells[k] = tabular.Null
	}
	differs := func(name, how string) error {
		return f.ofPart(tabular.Malformedf(0, "the parts differ: %s", how).In(name))
	}
	optional := slices.ContainsFunc(fields, func(own tabular.Field) bool { return own.Optional })
	f.order = f.order[:0]
	for position, own := range fields {
		k, ok := known.Find(own.Name)
		if position < len(f.all) && f.all[position].Name == own.Name {
			k, ok = position, true
		}
		if !ok || found[k] {
			return differs(own.Name, "the first lacks this column")
		}
		number := f.widest != nil && (own.Kind == tabular.IntegerKind || own.Kind == tabular.RealKind) && f.all[k].Declared == ""
		if _, fits := f.all[k].Widen(own); own.Localized != f.all[k].Localized || !optional && !fits && !number {
			return differs(own.Name, "this column has another type in the first")
		}
		f.order, found[k] = append(f.order, k), true
	}
	if k := slices.Index(found, false); k >= 0 && !optional {
		return differs(f.all[k].Name, "the first has this column")
	}
	return nil
}

func (f *folder) Row() (tabular.Record, error) {
	r, err := f.current.Row()
	for err == io.EOF {
		if err = f.nextPart(); err == nil {
			err = f.align()
		}
		if err != nil {
			return tabular.Record{}, err
		}
		r, err = f.current.Row()
	}
	before := f.before[len(f.before)-1]
	r.Line += before
	f.lines = max(f.lines, r.Line)
	if fault := (*tabular.Error)(nil); r.Malformed && errors.As(err, &fault) {
		fault.Line += before
		return r, err
	}
	if err != nil || r.Cells == nil {
		return r, f.ofPart(err)
	}
	for k, text := range append(r.Cells, f.values...) {
		f.cells[f.order[k]] = text
	}
	r.Cells, r.Stored = f.cells, nil
	return r, nil
}

// ofPart names the current part in its error.
func (f *folder) ofPart(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.parts[len(f.before)-1], err)
}

// locate returns the part that has a line of the whole, and the line's number there.
func (f *folder) locate(line int) (part string, own int) {
	k := sort.SearchInts(f.before, line) - 1
	return f.parts[k], line - f.before[k]
}

// inPart returns the fault of a line of the whole as that of a line of its part.
func (f *folder) inPart(fault *tabular.Error) *tabular.Error {
	part, line := f.locate(fault.Line)
	return &tabular.Error{Line: line, Column: fault.Column, Option: fault.Option, Err: fmt.Errorf("%w, in %s", fault.Err, part)}
}

// explain applies inPart to an error that needs it.
func (f *folder) explain(err error) error {
	if fault, ok := err.(*tabular.Error); ok && fault.Line > 0 { // One that ofPart has wrapped needs nothing.
		return f.inPart(fault)
	}
	return err
}
