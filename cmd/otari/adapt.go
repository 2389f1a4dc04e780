package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/adapters/plots"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// adaptFlags serve adapt, which writes a table, and fit, which writes a model.
type adaptFlags struct {
	fitFlags
	labelFiles
	out, targetOut, model, report, classes, page string
	settings                                     string // as they were typed
	failIfHarmful                                bool
}

func newAdaptCommand() *cobra.Command {
	var f adaptFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "adapt --source FILE --target FILE --out FILE",
		Short: "Map the source's rows into the target's domain",
		Long: `Adapt writes the source table with its features mapped into the target's domain.
A classifier trained on the result is meant to work on the target.
Name the source's classes in --label. Rows then move only as far as the tables give
reason to. --auto also takes text columns, gaps, and columns that one table lacks.

The features are the source's measurements, and with --categorical its categories.
IDs, dates, free text and kept columns pass through. Columns are matched by name,
and --features shared lets the tables have different ones.

Files are CSV, TSV, JSON, ARFF, .xlsx or Parquet, compressed or not.`,
		Example: `  otari adapt --source lab.csv --target field.csv --label species --auto --out adapted.csv
  otari adapt --source lab.csv --target field.csv --label species --auto --space model \
      --out train.csv --target-out test.csv
  otari adapt --source lab.csv.gz --target - --keep fold --scale standardize --out - < field.csv`,
	})
	fileFlag(cmd, &f.out, "out", writesTable, "`file` for the adapted rows, or - for standard output")
	require(cmd, "out")
	return f.register(cmd)
}

func newFitCommand() *cobra.Command {
	var f adaptFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:     "fit --source FILE --target FILE --model FILE",
		Short:   "Fit as adapt does, and save a model for predict and transform",
		Example: `  otari fit --source lab.csv --target field.csv --label species --auto --model lab.otari`,
	})
	fileFlag(cmd, &f.model, "model", writes, "`file` for the model, or - for standard output")
	require(cmd, "model")
	return f.register(cmd)
}

func (f *adaptFlags) register(cmd *cobra.Command) *cobra.Command {
	f.fitFlags.register(cmd)
	f.labelFiles.register(cmd, "target-labels", "`file` from suggest with labels filled in, to learn from")
	cmd.Flags().BoolVar(&f.failIfHarmful, "fail-if-harmful", false,
		"exit with 3, after writing everything, if the verdict is harmful")
	fileFlag(cmd, &f.targetOut, "target-out", writesTable,
		"`file` for the target's rows, in the units of the adapted ones")
	fileFlag(cmd, &f.report, "report", writes, "`file` for a summary in JSON, in which rows count from 0, or -")
	fileFlag(cmd, &f.classes, "target-classes", writesTable,
		"`file` for the target's classes and their probabilities, with rows counted from 1")
	fileFlag(cmd, &f.page, "html", writes, "`file` for a page with the verdict, what shifted and plots, or -")
	registerOutput(cmd)
	return cmd
}

func (f *adaptFlags) check(s *session) error {
	const needsClasses = "--%s needs --label, with classes and not --regression"
	switch c := f.fit.Config; {
	case f.classes != "" && (c.Label == "" || c.Regression):
		return fmt.Errorf(needsClasses, "target-classes")
	case f.failIfHarmful && (c.Label == "" || c.Regression):
		return fmt.Errorf(needsClasses, "fail-if-harmful")
	case f.labelFiles != nil && c.Label == "":
		return errors.New("--target-labels needs --label")
	}
	f.settings = typedSettings(s)
	return f.fitFlags.check(s)
}

// typedSettings returns the flags that were given, less those that name the tables and the outputs.
func typedSettings(s *session) string {
	var given []string
	files := strings.Fields("source target out model target-out report target-classes html")
	s.Flags().Visit(func(flag *pflag.Flag) {
		value := flag.Value.String()
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch {
		case flag.Name == "quiet" || slices.Contains(files, flag.Name):
		case value == flag.NoOptDefVal:
			given = append(given, "--"+flag.Name)
		default:
			given = append(given, "--"+flag.Name+" "+value)
		}
	})
	return strings.Join(given, " ")
}

func (f *adaptFlags) run(s *session) error {
	// A table that is held only in part is read again for its outputs. That knows no labels that the fit left out.
	p, err := f.fitFlags.read(s, f.labelFiles, [2]bool{
		f.out != "" && !rereadable(f.source),
		f.targetOut+f.classes != "" && !rereadable(f.target) || f.classes != "" && f.fit.Config.SemiSupervised,
	})
	if err != nil {
		return err
	}
	if err := cmp.Or(s.checkTable(f.out, p.source), s.checkTable(f.targetOut, p.target)); err != nil {
		return err
	}
	adapter, mapped, err := f.adapt(s, p)
	if err != nil {
		return err
	}
	var summary report
	if !s.quiet || f.report != "" || f.failIfHarmful {
		summary, err = summarize(s, adapter, p)
	}
	if err == nil && f.failIfHarmful {
		err = summary.checkVerdict()
	}
	if err == nil {
		err = f.write(s, adapter, p, mapped, summary)
	}
	if err == nil && f.failIfHarmful {
		err = summary.harm()
	}
	if err != nil {
		return err
	}
	s.say("next: %s", f.next(summary))
	return nil
}

// adapt fits an adapter, and returns the mapped source if that is wanted and all in hand.
func (f *adaptFlags) adapt(s *session, p pair) (adapter *adapters.OTARIAdapter, mapped dataframe.DataFrame, _ error) {
	const manyRows = 20_000 // make it worth some time to save memory
	target, err := f.addTo(p.target, p.sheets, &f.fit.Config)
	if err != nil {
		return nil, mapped, err
	}
	s.watch(func(ctx context.Context, iterated func(otari.Progress)) {
		source := p.source.frame
		if f.page == "" {
			p.source.frame = dataframe.DataFrame{} // So it is freed during the fit.
		}
		f.fit.Config.Progress = iterated
		adapter = adapters.NewOTARIAdapter(f.fit.Config)
		if f.out == "" || p.source.total > 0 {
			err = adapter.FitContext(ctx, source, target)
		} else {
			mapped, err = adapter.FitTransformContext(ctx, source, target)
		}
	})
	if stalled, ok := errors.AsType[*otari.NotConvergedError](err); ok {
		partial := report{Report: transform.NewReport(stalled.Plan), Notes: p.notes()}
		return nil, mapped, errors.Join(err, s.writeJSON(f.report, partial))
	}
	if mapped.Nrow() > manyRows {
		debug.FreeOSMemory() // What the fit freed is in pieces too small for the diagnostics.
	}
	return adapter, mapped, f.explainLabels(p.explain(err))
}

// write makes every table that is in hand before it writes any, since standard output cannot be taken back.
func (f *adaptFlags) write(s *session, adapter *adapters.OTARIAdapter,
	p pair, mapped dataframe.DataFrame, r report) (err error) {
	var classes, mirror dataframe.DataFrame
	ofTarget := func(d transform.DomainReport) bool { return d.Table == transform.TargetSide }
	switch {
	case f.targetOut != "" && p.target.total > 0:
	case f.targetOut != "":
		mirror, err = adapter.TransformTargetContext(s.Context(), p.target.frame)
	case f.out != "" && f.fit.Config.Space == transform.ModelSpace:
		s.say("warning: the output is in the model's space; to classify the target's rows, put them there too " +
			"with --target-out")
	case f.out != "" && r.Moved > 0 && slices.ContainsFunc(r.Domains, ofTarget):
		s.say("warning: the output is in the units that the target's domains share once aligned; put the " +
			"target's rows there too with --target-out")
	}
	if err == nil && f.classes != "" && p.target.total == 0 {
		classes, err = targetClasses(s.Context(), adapter, p.target)
	}
	if err != nil {
		return p.target.explainRows(err)
	}
	page := plots.Page{
		Source: p.source.name, Target: p.target.name, Settings: f.settings, Notes: p.notes(),
		Rows: p.target.rowNumbers(), Terms: flags.Terms,
	}
	writePage := func(w io.Writer) error { return page.Write(s.Context(), w, adapter, p.source.frame, p.target.frame) }
	writeTable := func(path string, made dataframe.DataFrame, side transform.Side, apply application) error {
		if in := p.side(side); path == "" || in.total == 0 {
			return s.writeTable(path, made, in)
		}
		return f.stream(s, &conversion{adapter: adapter, side: side, to: path, apply: apply, fitted: true})
	}
	for _, write := range []func() error{
		func() error { return s.write(f.model, adapter.Save) },
		func() error {
			return writeTable(f.out, mapped, transform.SourceSide, mapping(adapter.TransformContext))
		},
		func() error {
			return writeTable(f.targetOut, mirror, transform.TargetSide, mapping(adapter.TransformTargetContext))
		},
		func() error {
			return writeTable(f.classes, classes, transform.TargetSide, predicting(adapter, adapter.Predict))
		},
		func() error { return s.writeJSON(f.report, r) },
	} {
		if err := write(); err != nil {
			return err
		}
	}
	return s.write(f.page, writePage)
}

// stream takes one of the fitted tables through a conversion, as it reads that again.
func (f *adaptFlags) stream(s *session, c *conversion) error {
	options := f.ForModel(c.adapter, c.side)
	options.Notify = func(files.Note) {}
	if c.from = f.source; c.side == transform.TargetSide {
		c.from, options.Sheet = f.target, cmp.Or(f.targetSheet, options.Sheet)
	}
	return c.run(s, options)
}

// next returns what to do after a fit.
func (f *adaptFlags) next(r report) string {
	label := f.fit.Config.Label
	switch {
	case r.advises(transform.AdviseRefine):
		return "run this again without --plain, so that each class is mapped onto its own"
	case r.advises(transform.AdviseKeepSource):
		return "train on the source as it is"
	case r.advises(transform.AdviseRegression):
		return "to predict a number, run this again with --regression"
	case f.model != "" && label != "":
		return command("predict", "--model", f.model, "--in", f.target, "--out", "predictions.csv")
	case f.model != "":
		return command("transform", "--model", f.model, "--in", f.source, "--out", "adapted.csv")
	case label == "":
		return "if the source has classes, run this again with --label, so that each is mapped onto its own"
	}
	return "train your model on the output, and score it on labeled rows of the target, never on the output"
}
