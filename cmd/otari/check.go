package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/go-gota/gota/series"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/adapters/plots"
	"github.com/go-otari/otari/cmd/otari/internal/reservoir"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type checkFlags struct {
	batchFlags
	in, report, page string
	ignore           []string
	side             transform.Side
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "check --model FILE --in FILE",
		Short: "Say whether rows are still like those that a model was fitted on",
		Long: `Check compares rows with the fitted target's. It names the columns that have changed, and
how, and then exits with 3. It says whether that looks like a fault in the feed, such as a
dead column or another unit, or like a drift that update can follow. Of a long table it
compares a sample.`,
		Example: `  otari check --model lab.otari --in tuesday.csv --html tuesday.html ||
      otari update --model lab.otari --target tuesday.csv --model-out tuesday.otari`,
	})
	f.register(cmd)
	fileFlag(cmd, &f.in, "in", reads, "`file` of rows to check, or -")
	cmd.Flags().TextVar(&f.side, "side", transform.TargetSide, "`table` to compare them with: target or source")
	fileFlag(cmd, &f.report, "report", writes, "`file` for the result in JSON, or -")
	fileFlag(cmd, &f.page, "html", writes, "`file` for a page that draws the columns which have changed, or -")
	cmd.Flags().StringSliceVar(&f.ignore, "ignore", nil, "`columns` to leave out")
	require(cmd, "in")
	return cmd
}

func (f *checkFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	var in *input
	count, err := f.rejecting(s, func(r *rejects) (err error) {
		in, err = f.read(s, r.from(f.in, f.ForModel(adapter, f.side)), newReservoir(adapter))
		return err
	})
	if err != nil {
		return err
	} else if count > 0 {
		s.say("%s", f.rejected(count))
	}
	drift, err := adapter.Check(in.frame, f.side, f.ignore...)
	if err != nil {
		return in.explainRows(err)
	}
	writePage := func(w io.Writer) error { return plots.Page{Target: in.name}.WriteDrift(w, adapter, drift) }
	if err := cmp.Or(s.writeJSON(f.report, drift), s.write(f.page, writePage)); err != nil {
		return err
	}
	if drift.Drifted {
		return finding{fmt.Errorf("%s: %v", in.name, drift)}
	}
	s.say("%v", drift)
	return nil
}

// newReservoir returns one for as many rows as are checked for drift.
func newReservoir(adapter *adapters.OTARIAdapter) *reservoir.Reservoir {
	const mostRows = 4000 // if they are narrow enough
	return reservoir.New(min(flags.BatchRows(len(adapter.Features())), mostRows), nil)
}

// read takes the whole table through a reservoir, and leaves that sample in hand. It returns io.EOF if there is none.
func (f *checkFlags) read(s *session, options files.ReadOptions, sample *reservoir.Reservoir) (*input, error) {
	if options.Missing != files.Drop {
		options.Missing = files.KeepNaN // Gaps are to be counted.
	}
	options.Text = append(options.Text, f.ignore...)
	in, err := s.open(f.in, options)
	if err != nil {
		return nil, err
	}
	for err == nil {
		if err = cmp.Or(s.Context().Err(), in.next(sample.Size())); err == nil {
			err = in.checkFinite()
			sample.Add(in.frame, in.places)
		}
	}
	if in.frame, in.places = sample.Sample(); err == io.EOF && in.places != nil {
		err = nil
	}
	return in, errors.Join(err, in.reader.Close())
}

// checkFinite finds an infinity among the rows in hand. A sample would miss it.
func (in *input) checkFinite() error {
	for k, kind := range in.frame.Types() {
		for i := 0; kind == series.Float && i < in.frame.Nrow(); i++ {
			if value := in.frame.Elem(i, k).Float(); math.IsInf(value, 0) {
				cause := fmt.Errorf("%g is %w", value, otari.ErrNotFinite)
				return in.explain(&adapters.DataError{Column: in.frame.Names()[k], Row: i, Err: cause})
			}
		}
	}
	return nil
}
