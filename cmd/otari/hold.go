package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/cmd/otari/internal/reservoir"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

// heldCells is the most of a table that the command holds if the fit is to sample it. Tests lower it.
var heldCells = 6_000_000

// holding says which rows of a table are to be held. The zero value holds all.
type holding struct {
	least  int // rows, however wide they are
	favors reservoir.Favors
}

// holdingFor returns what a fit with some settings needs of a side, given any sheets of labels for it.
func holdingFor(config adapters.Config, side transform.Side, sheets []*input) holding {
	const usual = 10_000 // rows of a fit's sample
	plain := !config.Regression && (config.Plain || config.Label == "")
	if config.Sample == transform.AllRows || config.Sample == 0 && plain {
		return holding{}
	}
	favors := reservoir.Favors{Domain: config.Domain, Classes: !config.Regression, Numbers: rowsOf(sheets)}
	if side == transform.SourceSide || config.SemiSupervised {
		favors.Label = config.Label
	}
	return holding{2 * min(cmp.Or(config.Sample, usual), math.MaxInt/2), favors}
}

// rereadable reports whether a table can be read a second time, as a pipe cannot.
func rereadable(path string) bool {
	info, err := os.Stat(path)
	return path != standardStream && err == nil && (info.Mode().IsRegular() || info.IsDir())
}

// hold reads a table. If it has more rows than are to be held, it keeps a sample.
func (s *session) hold(path string, options files.ReadOptions, h holding) (*input, error) {
	in, err := s.open(path, options)
	if err != nil {
		return nil, err
	}
	size := math.MaxInt
	if h.least > 0 {
		size = max(heldCells/len(in.reader.Names()), h.least)
	}
	err = in.next(size)
	if err == nil && in.frame.Nrow() > size/2 { // Dropped rows may have left the batch short.
		err = in.sampleRest(s, reservoir.New(size, &h.favors))
	}
	return in, errors.Join(err, in.reader.Close())
}

// sampleRest reads to the end of a table, and leaves a sample of that and of the rows in hand.
func (in *input) sampleRest(s *session, sample *reservoir.Reservoir) (err error) {
	count, batch := 0, max(sample.Size()/4, flags.BatchRows(in.frame.Ncol()))
	for ; err == nil; err = cmp.Or(s.Context().Err(), in.next(batch)) {
		count += in.frame.Nrow()
		sample.Add(in.frame, in.places)
	}
	if err != io.EOF {
		return err
	}
	if in.frame, in.places = sample.Sample(); len(in.places) < count {
		in.total = count
		const form = "%d of its %d rows are held for the fit, which counts gaps and domains among those"
		in.note(s, fmt.Sprintf(form, len(in.places), count))
	}
	return nil
}
