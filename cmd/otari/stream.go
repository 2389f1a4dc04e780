package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

// conversion takes rows of one side through a saved model, a batch at a time.
type conversion struct {
	adapter *adapters.OTARIAdapter
	side    transform.Side
	// apply returns what becomes of the rows in hand.
	apply func(context.Context, *input) (dataframe.DataFrame, error)
}

// convert streams one file into another.
func (f *modelFlags) convert(s *session, c conversion, from, to string) error {
	in, err := s.open(from, f.ForModel(c.adapter, c.side))
	if err != nil {
		return err
	}
	err = s.write(to, func(w io.Writer) error {
		writer := files.NewWriter(w, s.writeOptions(to, in))
		if err := c.stream(s, in, writer); err != nil {
			return err
		}
		return writer.Close()
	})
	return errors.Join(err, in.reader.Close())
}

func (c conversion) stream(s *session, in *input, writer *files.Writer) error {
	bar := s.newBar(-1)
	defer bar.Clear() //nolint:errcheck // A line that cannot be drawn is no reason to fail.
	features, batch := c.adapter.Features(), flags.BatchRows(len(c.adapter.Model().Axes()))
	strays := transform.Strays{ByFeature: make([]int, len(features))}
	for done := 0; ; done += in.frame.Nrow() {
		if err := in.next(batch); err == io.EOF {
			_ = bar.Clear()
			c.warn(s, in, strays, done)
			return nil
		} else if err != nil {
			return err
		}
		result, err := c.apply(s.Context(), in)
		if err != nil {
			return in.explainRows(err)
		}
		if done == 0 {
			known := cell.NewColumns(features...)
			others := slices.DeleteFunc(in.frame.Names(), known.Has)
			s.say("features: %s; other columns: %s", cell.List(features, listed), cell.List(others, listed))
		}
		if !s.quiet {
			own, _ := c.adapter.Strays(in.frame, c.side) // Columns that apply did not need may be unreadable.
			strays.Rows += own.Rows
			for k, count := range own.ByFeature {
				strays.ByFeature[k] += count
			}
		}
		if err := writer.Write(result); err != nil {
			return err
		}
		bar.Describe(fmt.Sprintf("%d rows done", done+result.Nrow()))
	}
}

// warn names the columns that had strays, among so many rows.
func (c conversion) warn(s *session, in *input, strays transform.Strays, rows int) {
	var far, levels cell.Counts
	for k, name := range c.adapter.Features() {
		if c.adapter.Levels(name) != nil {
			levels.Add(name, strays.ByFeature[k])
		} else {
			far.Add(name, strays.ByFeature[k])
		}
	}
	text := fmt.Sprintf("%d of %d rows are unlike the fitted %v, so their results mean little",
		strays.Rows, rows, c.side)
	if far.Total > 0 {
		text += fmt.Sprintf("; values far out of range: %v", far)
	}
	if levels.Total > 0 {
		text += fmt.Sprintf("; unknown levels: %v", levels)
	}
	if strays.Rows > 0 {
		s.say("warning: %s: %s", in.name, text)
	}
}
