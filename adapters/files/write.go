package files

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/atomicfile"
)

// WriteFile is like Write, with the options For the file's name. If it fails, a file
// that was there stays whole.
func WriteFile(path string, frame dataframe.DataFrame, options WriteOptions) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, frame, options.For(path)) })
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
	sink       sink
	names      []string
	types      []series.Type
	err        error
}

// NewWriter returns a writer, which must be closed to complete the table.
func NewWriter(w io.Writer, options WriteOptions) *Writer {
	writer := &Writer{options: options, out: w, err: options.Check()}
	if options.Gzip {
		options.compression = cmp.Or(options.compression, ".gz")
	}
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
		w.sink = w.newSink(frame)
	case !slices.Equal(frame.Names(), w.names) || !slices.Equal(frame.Types(), w.types):
		return errors.New("the frame's columns differ from the first frame's")
	}
	w.err = w.sink.write(frame)
	return w.err
}

func (w *Writer) newSink(first dataframe.DataFrame) sink {
	switch w.options.Format {
	case Parquet:
		return newParquetSink(w.out, gatherLists(w.outputs()), first)
	case JSON, JSONLines:
		return newJSONSink(w.out, gatherLists(w.outputs()), w.options.Format == JSON)
	case XLSX:
		return newXLSXSink(w.out, w.outputs(), !w.options.NoHeader)
	}
	return newTextSink(w.out, first, map[bool]byte{false: ',', true: '\t'}[w.options.Format == TSV], !w.options.NoHeader, w.options.Spreadsheet)
}

// Close completes the table. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err == nil && w.sink != nil {
		w.err, w.sink = w.sink.close(), nil
	}
	if w.err == nil && w.compressor != nil {
		w.err, w.compressor = w.compressor.Close(), nil
	}
	return w.err
}

func (w *Writer) outputs() []output {
	read := map[string]column{}
	if w.options.Like != nil {
		for _, c := range w.options.Like.columns {
			read[c.name] = c
		}
	}
	outputs := make([]output, len(w.names))
	for k, name := range w.names {
		outputs[k] = output{title: name, of: w.types[k], first: k}
		if c, ok := read[name]; ok && c.role != numeric && w.types[k] == cmp.Or(c.declared, series.String) {
			outputs[k].was = *c.field
		} else if ok && w.types[k] == series.Float {
			outputs[k].was.list = c.list
		}
	}
	return outputs
}

// gatherLists makes one column of the elements of each list, if they are still together and in order.
func gatherLists(outputs []output) (gathered []output) {
	lengths, taken := map[string]int{}, map[string]bool{}
	for _, o := range outputs {
		lengths[o.was.list]++
		taken[o.title] = true
	}
	for k := 0; k < len(outputs); {
		o, length := outputs[k], 0
		for o.was.list != "" && k+length < len(outputs) && outputs[k+length].title == elementName(o.was.list, length) {
			length++
		}
		if length > 0 && length == lengths[o.was.list] && !taken[o.was.list] {
			o.title, o.length = o.was.list, length
		}
		gathered, k = append(gathered, o), k+max(o.length, 1)
	}
	return gathered
}
