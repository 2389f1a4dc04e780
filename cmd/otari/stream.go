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
	"github.com/go-otari/otari/cmd/otari/internal/reservoir"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// conversion takes rows of one side through a saved model, a batch at a time, from one file into another.
type conversion struct {
	adapter  *adapters.OTARIAdapter
	side     transform.Side
	from, to string
	apply    application
	// fitted says that the rows are those which the model was just fitted to, so all has been said about them.
	fitted bool

	in      *input
	out     *files.Writer
	rejects *rejects // or nil
	done    int      // rows
	strays  transform.Strays
	sample  *reservoir.Reservoir
}

// application returns what becomes of the rows in hand.
type application func(context.Context, *input) (dataframe.DataFrame, error)

func mapping(apply flags.Mapping) application {
	return func(ctx context.Context, in *input) (dataframe.DataFrame, error) { return apply(ctx, in.frame) }
}

// convert runs some conversions. If they have rejected rows, it ends with a finding.
func (f *batchFlags) convert(s *session, conversions ...*conversion) error {
	count, err := f.rejecting(s, func(r *rejects) (err error) {
		for k := 0; err == nil && k < len(conversions); k++ {
			c := conversions[k]
			c.rejects = r
			err = c.run(s, r.from(c.from, f.ForModel(c.adapter, c.side)))
		}
		return err
	})
	if err == nil && count > 0 {
		return finding{errors.New(f.rejected(count))}
	}
	return err
}

func (c *conversion) run(s *session, options files.ReadOptions) (err error) {
	c.in, err = s.open(c.from, options)
	if err != nil {
		return err
	}
	c.sample, c.strays.ByFeature = newReservoir(c.adapter), make([]int, len(c.adapter.Features()))
	err = s.write(c.to, func(w io.Writer) error {
		c.out = files.NewWriter(w, s.writeOptions(c.to, c.in))
		if err := c.stream(s); err != nil {
			return err
		}
		return c.out.Close()
	})
	if err == nil && !s.quiet && !c.fitted {
		c.warn(s)
	}
	return errors.Join(err, c.in.reader.Close())
}

func (c *conversion) stream(s *session) error {
	bar := s.newBar(-1)
	defer bar.Clear() //nolint:errcheck // A line that cannot be drawn is no reason to fail.
	for batch := flags.BatchRows(len(c.adapter.Model().Axes())); ; {
		err := c.in.next(batch)
		if err == nil {
			err = c.take(s)
		}
		switch {
		case err == io.EOF && c.done == 0:
			return io.EOF
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		}
		bar.Describe(fmt.Sprintf("%d rows done", c.done))
	}
}

// take converts the rows in hand. If there is a file for rejects, it halves them until it has any at fault.
func (c *conversion) take(s *session) error {
	result, err := c.apply(s.Context(), c.in)
	fault, _ := errors.AsType[*adapters.DataError](err)
	switch {
	case err == nil:
		c.note(s)
		return c.out.Write(result)
	case c.rejects == nil || fault == nil || fault.Row < 0:
		return c.in.explainRows(err)
	case len(c.in.places) == 1:
		c.rejects.add(c.from, c.in.locate(fault), c.in.text(0))
		return nil
	}
	frame, places := c.in.frame, c.in.places
	for half := range slices.Chunk(rows.All(len(places)), (len(places)+1)/2) {
		c.in.frame, c.in.places = cell.Subset(frame, half), rows.Pick(places, half)
		if err := c.take(s); err != nil {
			return err
		}
	}
	return nil
}

// note counts the rows in hand, and keeps what a warning about them needs.
func (c *conversion) note(s *session) {
	frame, features := c.in.frame, c.adapter.Features()
	if c.done == 0 && !c.fitted {
		others := slices.DeleteFunc(frame.Names(), cell.NewColumns(features...).Has)
		s.say("features: %s; other columns: %s", cell.List(features, listed), cell.List(others, listed))
	}
	if c.done += frame.Nrow(); s.quiet || c.fitted {
		return
	}
	c.sample.Add(frame, c.in.places)
	own, _ := c.adapter.Strays(frame, c.side) // Columns that apply did not need may be unreadable.
	c.strays.Rows += own.Rows
	for k, count := range own.ByFeature {
		c.strays.ByFeature[k] += count
	}
}

// warn says what check would, and names the columns that had even a single stray.
func (c *conversion) warn(s *session) {
	sample, _ := c.sample.Sample()
	if drift, err := c.adapter.Check(sample, c.side); err == nil && drift.Drifted {
		s.say("warning: %s: %v", c.in.name, drift)
	}
	var far, levels cell.Counts
	for k, name := range c.adapter.Features() {
		if c.adapter.Levels(name) != nil {
			levels.Add(name, c.strays.ByFeature[k])
		} else {
			far.Add(name, c.strays.ByFeature[k])
		}
	}
	const form = "%d of %d rows are unlike the fitted %v, so their results mean little"
	text := fmt.Sprintf(form, c.strays.Rows, c.done, c.side)
	if far.Total > 0 {
		text += fmt.Sprintf("; values far out of range: %v", far)
	}
	if levels.Total > 0 {
		text += fmt.Sprintf("; unknown levels: %v", levels)
	}
	if c.strays.Rows > 0 {
		s.say("warning: %s: %s", c.in.name, text)
	}
}
