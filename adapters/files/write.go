package files

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/csvfile"
	"github.com/go-otari/otari/adapters/files/internal/jsonfile"
	"github.com/go-otari/otari/adapters/files/internal/parquetfile"
	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/xlsxfile"
	"github.com/go-otari/otari/internal/atomicfile"
)

// WriteFile is like Write, with the options For the file's name. If it fails, a file
// that was there stays whole. A new one is no more readable than the file that it is Like.
func WriteFile(path string, frame dataframe.DataFrame, options WriteOptions) error {
	var readers atomicfile.Readers
	if options.Like != nil && options.Like.path != "" {
		readers.Add(options.Like.path)
	}
	return readers.Write(path, func(w io.Writer) error { return Write(w, frame, options.For(path)) })
}

// Write writes a frame. As text, each float is the shortest that reads back to the
// same bits.
func Write(w io.Writer, frame dataframe.DataFrame, options WriteOptions) error {
	writer := NewWriter(w, options)
	if err := writer.Write(frame); err != nil {
		return err
	}
	return writer.Close()
}

// Writer writes a table a few rows at a time.
type Writer struct {
	options    WriteOptions
	out        io.Writer
	compressor io.WriteCloser // or nil
	sink       tabular.Sink
	names      []string
	types      []series.Type
	err        error
}

// NewWriter returns a writer, which must be closed to complete the table.
func NewWriter(w io.Writer, options WriteOptions) *Writer {
	writer := &Writer{options: options, out: w, err: options.Check()}
	if compress := compressors[options.compression]; compress != nil && writer.err == nil {
		writer.compressor, writer.err = compress(w)
		writer.out = writer.compressor
	}
	return writer
}

// Write appends the rows of a frame, which must have the columns of the first.
func (w *Writer) Write(frame dataframe.DataFrame) error {
	switch err := cmp.Or(w.err, frame.Err); {
	case err != nil:
		return err
	case frame.Ncol() == 0:
		return errors.New("the frame has no columns")
	case w.sink == nil:
		w.names, w.types = frame.Names(), frame.Types()
		if w.sink, w.err = w.newSink(frame); w.err != nil {
			return w.err
		}
	case !slices.Equal(frame.Names(), w.names) || !slices.Equal(frame.Types(), w.types):
		return errors.New("the frame's columns differ from the first frame's")
	}
	w.err = w.sink.Write(frame)
	return w.err
}

func (w *Writer) newSink(first dataframe.DataFrame) (tabular.Sink, error) {
	switch w.options.Format {
	case Parquet:
		return parquetfile.NewSink(w.out, gatherLists(w.outputs()), first)
	case JSON, JSONLines:
		return jsonfile.NewSink(w.out, gatherLists(w.outputs()), w.options.Format == JSON), nil
	case XLSX:
		return xlsxfile.NewSink(w.out, w.outputs(), !w.options.NoHeader), nil
	}
	delimiter := byte(',')
	if w.options.Format == TSV {
		delimiter = '\t'
	}
	return csvfile.NewSink(w.out, first, delimiter, !w.options.NoHeader, w.options.Spreadsheet), nil
}

// Close completes the table. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err == nil && w.sink != nil {
		w.err, w.sink = w.sink.Close(), nil
	}
	if w.err == nil && w.compressor != nil {
		w.err, w.compressor = w.compressor.Close(), nil
	}
	return w.err
}

func (w *Writer) outputs() []tabular.Output {
	read := map[string]column{}
	if w.options.Like != nil {
		for _, c := range w.options.Like.columns {
			read[c.Name] = c
		}
	}
	outputs := make([]tabular.Output, len(w.names))
	for k, name := range w.names {
		outputs[k] = tabular.Output{Title: name, Of: w.types[k], First: k}
		if c, ok := read[name]; ok && c.role != numeric && w.types[k] == cmp.Or(c.Declared, series.String) {
			outputs[k].Was = *c.Field
		} else if ok && w.types[k] == series.Float {
			outputs[k].Was.List = c.List
		}
	}
	return outputs
}

// gatherLists makes one column of the elements of each list, if they are still together and in order.
func gatherLists(outputs []tabular.Output) (gathered []tabular.Output) {
	lengths, taken := map[string]int{}, map[string]bool{}
	for _, o := range outputs {
		lengths[o.Was.List]++
		taken[o.Title] = true
	}
	for k := 0; k < len(outputs); {
		o, length := outputs[k], 0
		for o.Was.List != "" && k+length < len(outputs) && outputs[k+length].Title == tabular.ElementName(o.Was.List, length) {
			length++
		}
		if length > 0 && length == lengths[o.Was.List] && !taken[o.Was.List] {
			o.Title, o.Length = o.Was.List, length
		}
		gathered, k = append(gathered, o), k+max(o.Length, 1)
	}
	return gathered
}
