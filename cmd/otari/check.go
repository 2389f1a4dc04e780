package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type checkFlags struct {
	modelFlags
	in, report string
	side       transform.Side
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "check --model FILE --in FILE",
		Short: "Say whether rows are still like those that a model was fitted on",
		Long: `Check compares rows with the fitted target's. It names the columns that have another
distribution, values far out of range, new levels, more gaps or other correlations, and
then exits with 3. Of a long table it compares a sample.`,
		Example: `  otari check --model lab.otari --in tuesday.csv ||
      otari update --model lab.otari --target tuesday.csv --model-out tuesday.otari`,
	})
	f.register(cmd)
	fileFlag(cmd, &f.in, "in", reads, "`file` of rows to check, or -")
	cmd.Flags().TextVar(&f.side, "side", transform.TargetSide, "`table` to compare them with: target or source")
	fileFlag(cmd, &f.report, "report", writes, "`file` for the result in JSON, or -")
	require(cmd, "in")
	return cmd
}

func (f *checkFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	options := f.ForModel(adapter, f.side)
	if options.Missing != files.Drop {
		options.Missing = files.KeepNaN // Gaps are to be counted.
	}
	in, err := s.open(f.in, options)
	if err != nil {
		return err
	}
	sample, err := in.sample(s.Context(), min(flags.BatchRows(len(adapter.Features())), 4000), func() error {
		// A sample no longer knows its lines, so look for faults now.
		_, err := adapter.Strays(in.frame, f.side)
		if errors.Is(err, otari.ErrNotFinite) || errors.Is(err, adapters.ErrNotNumeric) {
			return in.explainRows(err)
		}
		return nil
	})
	if err = errors.Join(err, in.reader.Close()); err != nil {
		return err
	}
	drift, err := adapter.Check(sample, f.side)
	if data, ok := errors.AsType[*adapters.DataError](err); ok {
		data.Row = -1
	}
	if err != nil {
		return in.explainRows(err)
	}
	if err := s.writeJSON(f.report, drift); err != nil {
		return err
	}
	if drift.Drifted {
		return finding{fmt.Errorf("%s: %v", in.name, drift)}
	}
	s.say("%v", drift)
	return nil
}

// sample reads the whole table in batches, which it shows to inspect, and returns up to size rows.
// They are random, but always the same.
func (in *input) sample(ctx context.Context, size int, inspect func() error) (kept dataframe.DataFrame, err error) {
	random := rand.New(rand.NewPCG(1, 1))
	for seen := 0; ctx.Err() == nil; seen += in.frame.Nrow() {
		full := seen >= size
		batch := size - seen
		if full {
			batch = max(size/8, 1)
		}
		err := in.next(batch)
		if err == io.EOF {
			return kept, kept.Err
		}
		if err == nil {
			err = inspect()
		}
		if err != nil {
			return kept, err
		}
		named := rows.Where(in.frame.Names(), func(name string) bool { return name != "" }) // RBind goes by names.
		if seen == 0 {
			kept = in.frame.Select(named)
		} else if !full {
			kept = kept.RBind(in.frame.Select(named))
		}
		for i := 0; full && i < in.frame.Nrow(); i++ {
			at := random.IntN(seen + i + 1)
			for k := 0; at < size && k < len(named); k++ {
				kept.Elem(at, k).Set(in.frame.Elem(i, named[k]))
			}
		}
	}
	return kept, ctx.Err()
}
