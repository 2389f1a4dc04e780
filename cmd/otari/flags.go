package main

import (
	"cmp"
	"errors"
	"sync"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/otari"
)

// fitFlags are the flags of every command that solves a problem.
type fitFlags struct {
	source, target string
	config         adapters.Config
	memory         int64
}

func (f *fitFlags) register(cmd *cobra.Command) {
	flags, c := cmd.Flags(), &f.config
	flags.SortFlags = false
	flags.StringVar(&f.source, "source", "", "`file` of the rows to adapt, or - for standard input")
	flags.StringVar(&f.target, "target", "", "`file` of rows from the domain to adapt to, or -")
	flags.StringVar(&c.Label, "label", "", "class `column` of the source")
	flags.StringVar(&c.Weight, "weight", "", "`column` of row weights, in either file or both")
	flags.StringSliceVar(&c.Keep, "keep", nil, "`columns` that pass through and are not features")
	flags.TextVar(&c.Regularizer, "regularizer", c.Regularizer, "`name`: entropic, quadratic, or none for exact transport")
	flags.TextVar(&c.Constraint, "constraint", c.Constraint, "`rows` that must reach the perplexity: source, target, both or global")
	flags.Float64Var(&c.Perplexity, "perplexity", 0, "least number of effective neighbors (default 30, or half the most possible)")
	flags.Float64Var(&c.TargetPerplexity, "target-perplexity", 0, "the same for target rows (default --perplexity)")
	flags.StringVar(&c.PerplexityColumn, "perplexity-column", "", "`column` that gives each row its own perplexity")
	flags.TextVar(&c.Method, "method", c.Method, "`name`: dual, or dykstra for the paper's slow algorithm")
	flags.TextVar(&c.Metric, "metric", c.Metric, "`name`: sqeuclidean, euclidean, manhattan or cosine")
	flags.TextVar(&c.Scale, "scale", c.Scale, "`name` of the scaling for the cost: none, standardize, normalize or standardize-normalize")
	flags.Float64Var(&c.Tolerance, "tolerance", 0, "largest relative error of a mass or perplexity (default 1e-4)")
	flags.IntVar(&c.MaxIterations, "max-iterations", 0, "iterations before giving up (default 2000, or a million for dykstra)")
	flags.Int64Var(&f.memory, "memory", 0, "`MiB` for a stored cost matrix; a larger one is recomputed instead (default 512)")
	require(cmd, "source", "target")
}

func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// check finds the mistakes that need no data. To the library a zero means the
// default, which is not what someone who types it asks for.
func (f *fitFlags) check(cmd *cobra.Command) error {
	const perplexities = "1 to the number of rows on the other side"
	for _, limit := range [][2]string{
		{"perplexity", perplexities}, {"target-perplexity", perplexities},
		{"tolerance", "1e-12 to 0.1"}, {"max-iterations", "1 upward"}, {"memory", "1 upward"},
		{"trials", "1 upward"}, {"neighbors", "1 upward"}, {"holdout-every", "2 upward"},
	} {
		if flag := cmd.Flag(limit[0]); flag != nil && flag.Changed && (flag.Value.String() == "0" || flag.Value.String() == "-0") {
			return usagef("--%s 0 is outside the feasible range, from %s", limit[0], limit[1])
		}
	}
	if f.config.Regularizer == otari.None && (f.config.Perplexity != 0 || f.config.PerplexityColumn != "" || f.config.Constraint != otari.Source) {
		cmd.PrintErrln("warning: exact transport has no constraint or perplexity; those flags have no effect")
	}
	f.config.MemoryBudget = max(min(f.memory, 1<<40), -1) << 20
	if f.source == standardStream && f.target == standardStream {
		return usagef("only one of --source and --target can be standard input")
	}
	return nil
}

func (f *fitFlags) read(cmd *cobra.Command) (source, target dataframe.DataFrame, err error) {
	options := files.ReadOptions{Text: append([]string{f.config.Label, f.config.Weight, f.config.PerplexityColumn}, f.config.Keep...)}
	var targetErr error
	var group sync.WaitGroup
	group.Go(func() { target, targetErr = readTable(cmd, f.target, options) })
	source, err = readTable(cmd, f.source, options)
	group.Wait()
	return source, target, cmp.Or(err, targetErr)
}

// explain names the file behind an error of the adapter, and makes a usage error
// of a setting that no data would allow.
func (f *fitFlags) explain(err error) error {
	var (
		data       *adapters.DataError
		outOfRange *otari.RangeError
	)
	switch {
	case errors.As(err, &data):
		return inFile(map[string]string{"source": f.source, "target": f.target}[data.Table], err)
	case errors.As(err, &outOfRange) && outOfRange.Setting != "tolerance" && outOfRange.Value > outOfRange.Max:
		return err
	case errors.Is(err, otari.ErrSettings):
		return usageError{err}
	}
	return err
}
