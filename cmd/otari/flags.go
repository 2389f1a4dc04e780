package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
)

// fitFlags are the flags of every command that solves a problem.
type fitFlags struct {
	readFlags
	source, target string
	targetSheet    string
	fit            flags.Fit
}

func (f *fitFlags) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.source, "source", "", "`file` or folder of the rows to adapt, or - for standard input")
	cmd.Flags().StringVar(&f.target, "target", "", "`file` or folder of rows from the domain to adapt to, or -")
	f.fit.Register(cmd.Flags())
	f.readFlags.register(cmd)
	cmd.Flags().StringVar(&f.targetSheet, "target-sheet", "", "`name` or number of the target's sheet (default --sheet)")
	require(cmd, "source", "target")
	complete(cmd, map[string][]string{
		"regularizer": {"entropic", "quadratic", "none"}, "constraint": {"source", "target", "both", "global"},
		"method": {"dual", "dykstra"}, "metric": {"sqeuclidean", "euclidean", "manhattan", "cosine"},
		"scale": {"auto", "none", "standardize", "normalize", "standardize-normalize", "common"}, "space": {"data", "model"}, "categorical": {"auto"},
		"map": {"auto", "barycentric", "quantile", "linear"}, "features": {"shared"}, "relax": {"none", "source", "target", "both"},
	})
}

func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// complete notes the values of flags, for shells.
func complete(cmd *cobra.Command, values map[string][]string) {
	for name, choices := range values {
		cobra.CheckErr(cmd.Flags().SetAnnotation(name, "choices", choices))
	}
}

// registerCompletions hands those to cobra. It then keeps the command for good, so that is done only when a shell asks.
func registerCompletions(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if choices := flag.Annotations["choices"]; choices != nil {
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
		}
	})
}

// check finds the mistakes that need no data, and completes the settings.
func (f *fitFlags) check(cmd *cobra.Command) error {
	if err := f.readFlags.check(cmd); err != nil {
		return err
	}
	if err := f.fit.Check(cmd.Flags(), &f.Read); err != nil {
		return usageError{err}
	}
	switch c := f.fit.Config; {
	case f.source == standardStream && f.target == standardStream:
		return usagef("only one of --source and --target can be standard input")
	case c.Regularizer == otari.None && (c.Perplexity != 0 || c.PerplexityColumn != "" || c.Constraint != otari.Source):
		say(cmd, "warning: exact transport has no constraint or perplexity; those flags have no effect")
	}
	return nil
}

// explain puts an error of the adapter in terms of the files and flags. A setting that
// no data would allow is a usage error.
func (f *fitFlags) explain(err error, source, target *input) error {
	var (
		data       *adapters.DataError
		outOfRange *otari.RangeError
	)
	switch {
	case errors.As(err, &data) && data.Table == "target":
		return target.explain(data)
	case errors.As(err, &data):
		return source.explain(data)
	case errors.As(err, &outOfRange) && outOfRange.Setting != "tolerance" && outOfRange.Value > outOfRange.Max:
		return err
	case errors.Is(err, otari.ErrSettings):
		return usageError{err}
	case errors.Is(err, otari.ErrMemory):
		return fmt.Errorf("%w (see --memory)", err)
	}
	return err
}
