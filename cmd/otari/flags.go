package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// readFlags override the reader's guesses, for every input of a command.
type readFlags struct{ flags.Read }

func (f *readFlags) check(s *session) error { return f.Check(s.Flags()) }

// registerOutput adds the flags that choose the form of output tables.
func registerOutput(cmd *cobra.Command) {
	cmd.Flags().TextVar(new(files.Format), "format", files.AutoFormat,
		"`name` of the output's format: auto (by its name), csv, tsv, jsonl, json, parquet or xlsx")
	cmd.Flags().Bool("spreadsheet", false, "mark CSV as UTF-8, as Excel needs")
}

// modelFlags are those of every command that uses a saved model.
type modelFlags struct {
	readFlags
	model string
}

func (f *modelFlags) register(cmd *cobra.Command) {
	fileFlag(cmd, &f.model, "model", reads, "`file` that fit or update wrote, or - for standard input")
	f.Register(cmd.Flags())
	require(cmd, "model")
}

func (f *modelFlags) load(s *session) (*adapters.OTARIAdapter, error) {
	if f.model == standardStream {
		return adapters.Load(s.InOrStdin(), transform.LoadOptions{})
	}
	return adapters.LoadFile(f.model, transform.LoadOptions{})
}

// fitFlags are those of every command that solves a problem.
type fitFlags struct {
	readFlags
	source, target string
	targetSheet    string
	fit            flags.Fit
}

func (f *fitFlags) register(cmd *cobra.Command) {
	fileFlag(cmd, &f.source, "source", reads, "`file` or folder of the rows to adapt, or - for standard input")
	fileFlag(cmd, &f.target, "target", reads, "`file` or folder of rows from the domain to adapt to, or -")
	f.fit.Register(cmd.Flags())
	f.Register(cmd.Flags())
	cmd.Flags().StringVar(&f.targetSheet, "target-sheet", "",
		"`name` or number of the target's sheet (default --sheet)")
	require(cmd, "source", "target")
}

func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

func (f *fitFlags) check(s *session) error {
	if err := cmp.Or(f.readFlags.check(s), f.fit.Check(s.Flags(), &f.Read)); err != nil {
		return err
	}
	c := f.fit.Config
	if c.Regularizer == otari.None && (c.Perplexity != 0 || c.PerplexityColumn != "" || c.Constraint != otari.Source) {
		s.say("warning: exact transport has no constraint or perplexity; those flags have no effect")
	}
	return nil
}

// read reads both tables, and any files of labels. Of the target it parses only what the source has as numbers. It may
// hold just a sample of a table, unless that is to be whole.
func (f *fitFlags) read(s *session, labels labelFiles, whole [2]bool) (p pair, err error) {
	config := f.fit.Config
	held := func(side transform.Side) holding {
		if whole[side] {
			return holding{}
		}
		return holdingFor(config, side, p.sheets)
	}
	options := flags.ForSource(f.Options, config)
	options.Missing = files.KeepNaN // A gap matters only in a feature, and it takes both tables to tell those.
	p.source, err = s.hold(f.source, options, held(transform.SourceSide))
	if err != nil {
		return p, err
	}
	options.Sheet = cmp.Or(f.targetSheet, options.Sheet)
	options = flags.ForTarget(options, config, p.source.frame)
	p.sheets, err = labels.read(s, config, options)
	if err != nil {
		return p, err
	}
	p.target, err = s.hold(f.target, options, held(transform.TargetSide))
	if err != nil {
		return p, err
	}
	p.paceCollector()
	if f.Options.Missing != files.Drop {
		return p, nil
	}
	config.Impute = true
	m, err := adapters.NewOTARIAdapter(config).Matrices(p.source.frame, p.target.frame)
	if err != nil {
		return p, p.explain(err)
	}
	return p, cmp.Or(p.source.dropGaps(s, config, m, m.Source), p.target.dropGaps(s, config, m, m.Target))
}

// pair is the two tables of a fit, and any sheets of labels for the target.
type pair struct {
	source, target *input
	sheets         []*input
}

func (p pair) side(s transform.Side) *input { return [...]*input{p.source, p.target}[s] }

func (p pair) notes() []string { return slices.Concat(p.source.notes, p.target.notes) }

// paceCollector allows about as much garbage whatever the tables' size. Large problems hold a few arrays without
// pointers, which are cheap to collect around. Small ones need hardly be collected at all.
func (p pair) paceCollector() {
	const garbage, least, most = 128 << 20, 10, 200
	n, m := float64(p.source.frame.Nrow()), float64(p.target.frame.Nrow())
	live := 8*n*m + 32*(n+m)*float64(p.source.frame.Ncol())
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(int(min(max(100*garbage/live, least), most)))
	}
}

// explain puts an error of the adapter in terms of the files and flags. A setting that
// no data would allow is a usage error.
func (p pair) explain(err error) error {
	data, inData := errors.AsType[*adapters.DataError](err)
	outside, inRange := errors.AsType[*otari.RangeError](err)
	switch {
	case inData && data.Table == "target":
		return p.target.explain(data)
	case inData:
		return p.source.explain(data)
	case inRange && outside.Setting != "tolerance" && outside.Value > outside.Max:
		return err
	case errors.Is(err, otari.ErrSettings):
		return usageError{err}
	case errors.Is(err, otari.ErrMemory):
		return fmt.Errorf("%w (see --memory)", err)
	}
	return err
}
