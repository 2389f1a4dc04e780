package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/cmd/otari/internal/reservoir"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// input is a table that is being read.
type input struct {
	name   string
	reader *files.Reader
	header files.Header
	frame  dataframe.DataFrame // the rows in hand
	places []reservoir.Place   // of those
	total  int                 // counts the table's rows, if those in hand are a sample of them
	notes  []string            // of guesses, and of rows skipped
}

func (s *session) open(path string, options files.ReadOptions) (in *input, err error) {
	in = &input{name: path, header: options.Header}
	if options.Notify == nil {
		options.Notify = func(note files.Note) { in.note(s, flags.Note(note)) }
	}
	if path != standardStream {
		in.reader, err = files.Open(path, options)
		return in, flags.Explain(err)
	}
	in.name = "standard input"
	in.reader, err = files.NewReader(s.InOrStdin(), options)
	if err != nil {
		return nil, in.explain(err)
	}
	return in, nil
}

// note prints a note, and keeps it for the report.
func (in *input) note(s *session, note string) {
	in.notes = append(in.notes, in.name+": "+note)
	s.say("%s: %s", in.name, note)
}

// next reads up to the given number of rows, or returns io.EOF.
func (in *input) next(rows int) (err error) {
	in.frame, err = in.reader.Next(rows)
	if err != nil && err != io.EOF {
		return in.explain(err)
	}
	in.places = make([]reservoir.Place, in.frame.Nrow())
	for i := range in.places {
		in.places[i] = reservoir.Place{Number: in.reader.Row(i), Line: in.reader.Line(i), Part: in.reader.Part(i)}
	}
	return err
}

// read reads a whole table.
func (s *session) read(path string, options files.ReadOptions) (*input, error) {
	return s.hold(path, options, holding{})
}

// rowNumbers returns the number that each row in hand has among the file's data rows, from 1.
func (in *input) rowNumbers() []int {
	numbers := make([]int, len(in.places))
	for i, place := range in.places {
		numbers[i] = place.Number
	}
	return numbers
}

// dropGaps leaves out the rows that have no value in one of the features, or no weight or perplexity.
func (in *input) dropGaps(s *session, config adapters.Config, m adapters.Matrices, sample transform.Sample) error {
	count, columns := in.frame.Nrow(), cell.NewColumns(in.frame.Names()...)
	kept := rows.Where(rows.All(count), func(i int) bool {
		for k, name := range m.Features {
			if value := sample.At(i, k); math.IsNaN(value) || value == transform.MissingLevel && m.Levels[name] != nil {
				return false
			}
		}
		return !slices.ContainsFunc([]string{config.Weight, config.PerplexityColumn}, func(name string) bool {
			k, has := columns.Find(name)
			return has && name != "" && math.IsNaN(in.frame.Elem(i, k).Float())
		})
	})
	if len(kept) == 0 {
		return in.explain(fmt.Errorf("every row has a %w", adapters.ErrMissing))
	}
	if len(kept) < count {
		in.note(s, fmt.Sprint("rows dropped for missing values: ", count-len(kept)))
		in.frame, in.places = cell.Subset(in.frame, kept), rows.Pick(in.places, kept)
	}
	return nil
}

// text returns a row in hand as a line of CSV.
func (in *input) text(row int) string {
	cells := make([]string, in.frame.Ncol())
	for k := range cells {
		cells[k] = cell.Text(in.frame.Elem(row, k))
	}
	return string(cell.AppendRow(nil, cells))
}

// locate returns an adapter's error as one of the file.
func (in *input) locate(data *adapters.DataError) *files.Error {
	fault := &files.Error{Column: data.Column, Err: flags.Terms.Error(data.Err)}
	if data.Row >= 0 {
		fault.Line = in.places[data.Row].Line
		if part := in.places[data.Row].Part; part != "" {
			fault.Err = fmt.Errorf("%w, in %s", fault.Err, part)
		}
	}
	return fault
}

// explain adds the file, the line and any flag that would help to an error about the table.
func (in *input) explain(err error) error {
	if data, ok := errors.AsType[*adapters.DataError](err); ok {
		err = in.locate(data)
		if errors.Is(err, adapters.ErrNoColumn) && in.notes != nil { // A guess may be the cause.
			err = fmt.Errorf("%w (%s)", err, strings.Join(in.notes, "; "))
		}
	}
	return fmt.Errorf("%s: %w", in.name, flags.Explain(err))
}

// explainRows is explain for an error that may have nothing to do with the table.
func (in *input) explainRows(err error) error {
	if data, ok := errors.AsType[*adapters.DataError](err); ok && data.Table != "source" {
		return in.explain(data)
	}
	return err
}
