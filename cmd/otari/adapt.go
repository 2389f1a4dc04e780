package main

import (
	"cmp"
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
	"github.com/go-otari/otari/adapters/plots"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// adaptFlags serve adapt, which writes a table, and fit, which writes a model.
type adaptFlags struct {
	fitFlags
	labelFlags
	writeFlags
	out, targetOut, model, report, classes, page string
	settings                                     string // as they were typed
	failIfHarmful                                bool
}

func newAdaptCommand() *cobra.Command {
	var f adaptFlags
	cmd := &cobra.Command{
		Use:   "adapt --source FILE --target FILE --out FILE",
		Short: "Map the source's rows into the target's domain",
		Long: `Adapt writes the source table with its features mapped into the target's domain.
A classifier trained on the result is meant to work on the target.
Name the source's classes in --label. Rows then move only as far as the tables give
reason to. --auto also takes text columns, gaps, and columns that one table lacks.

The features are the source's numeric columns, other than the label, the weight
and those kept, and with --categorical its categories. They are matched by name,
and --features shared lets the tables have different ones.
Files are CSV, TSV, JSON, ARFF, .xlsx or Parquet, compressed or not.`,
		Example: `  otari adapt --source lab.csv --target field.csv --label species --auto --out adapted.csv
  otari adapt --source lab.csv --target field.csv --label species --auto --space model --out train.csv --target-out test.csv
  otari adapt --source lab.csv.gz --target - --keep id --scale standardize --out - < field.csv`,
	}
	cmd.Flags().StringVar(&f.out, "out", "", "`file` for the adapted rows, or - for standard output")
	require(cmd, "out")
	return f.register(cmd, "out")
}

func newFitCommand() *cobra.Command {
	var f adaptFlags
	cmd := &cobra.Command{
		Use:     "fit --source FILE --target FILE --model FILE",
		Short:   "Fit as adapt does, and save a model for predict and transform",
		Example: `  otari fit --source lab.csv --target field.csv --label species --auto --model lab.otari`,
	}
	cmd.Flags().StringVar(&f.model, "model", "", "`file` for the model, or - for standard output")
	require(cmd, "model")
	return f.register(cmd, "model")
}

func (f *adaptFlags) register(cmd *cobra.Command, output string) *cobra.Command {
	f.fitFlags.register(cmd)
	f.labelFlags.register(cmd)
	cmd.Flags().BoolVar(&f.failIfHarmful, "fail-if-harmful", false, "exit with 3, after writing everything, if the verdict is harmful")
	cmd.Flags().StringVar(&f.targetOut, "target-out", "", "`file` for the target's rows, in the units of the adapted ones")
	cmd.Flags().StringVar(&f.report, "report", "", "`file` for a summary in JSON, in which rows count from 0, or -")
	cmd.Flags().StringVar(&f.classes, "target-classes", "", "`file` for the target's classes and their probabilities, with rows counted from 1")
	cmd.Flags().StringVar(&f.page, "html", "", "`file` for a page with the verdict, what shifted and plots, or -")
	f.writeFlags.register(cmd)
	cmd.Args, cmd.RunE = cobra.NoArgs, action(func(cmd *cobra.Command) error {
		for _, name := range []string{"target-classes", "fail-if-harmful"} {
			if cmd.Flag(name).Changed && cmd.Flag(name).Value.String() != "false" && (f.fit.Config.Label == "" || f.fit.Config.Regression) {
				return usagef("--%s needs --label, with classes and not --regression", name)
			}
		}
		if f.labelFiles != nil && f.fit.Config.Label == "" {
			return usagef("--target-labels needs --label")
		}
		f.settings = settings(cmd)
		if err := f.check(cmd); err != nil {
			return err
		}
		if err := f.checkNames(cmd, "out", "target-out", "target-classes"); err != nil {
			return err
		}
		if err := checkOutputs(cmd, f.inputs(f.source, f.target), []string{output, "target-out", "report", "target-classes", "html"}); err != nil {
			return err
		}
		return f.run(cmd)
	})
	return cmd
}

// settings returns the flags that were given, less those that name the tables and the outputs.
func settings(cmd *cobra.Command) string {
	var given []string
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		value := flag.Value.String()
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch {
		case slices.Contains([]string{"source", "target", "out", "model", "target-out", "report", "target-classes", "html", "quiet"}, flag.Name):
		case value == flag.NoOptDefVal:
			given = append(given, "--"+flag.Name)
		default:
			given = append(given, "--"+flag.Name+" "+value)
		}
	})
	return strings.Join(given, " ")
}

func (f *adaptFlags) run(cmd *cobra.Command) error {
	source, target, err := f.read(cmd)
	if err != nil {
		return err
	}
	if err := cmp.Or(f.checkTable(f.out, source), f.checkTable(f.targetOut, target)); err != nil {
		return err
	}
	labeled, err := f.addLabels(cmd, &f.fitFlags, target)
	if err != nil {
		return err
	}
	bar := newProgress(cmd)
	ctx, iterated := bar.solving(f.fit.Config.Tolerance)
	f.fit.Config.Progress = iterated
	adapter := adapters.NewOTARIAdapter(f.fit.Config)
	frame := source.frame
	if f.page == "" {
		source.frame = dataframe.DataFrame{} // So it is freed during the fit.
	}
	mapped, err := adapter.FitTransformContext(ctx, frame, labeled)
	bar.clear()
	if partial := (*otari.NotConvergedError)(nil); errors.As(err, &partial) && f.report != "" {
		return errors.Join(err, writeJSON(cmd, f.report, report{Report: transform.NewReport(partial.Plan), Notes: slices.Concat(source.notes, target.notes)}))
	}
	if err != nil {
		return f.explainLabels(f.explain(err, source, target))
	}
	if mapped.Nrow() > manyRows {
		debug.FreeOSMemory() // What the fit freed is in pieces too small for the diagnostics.
	}
	var summary report
	if !quiet(cmd) || f.report != "" || f.failIfHarmful {
		summary, err = summarize(cmd, adapter, source, target)
		if err != nil {
			return err
		}
	}
	if f.failIfHarmful && summary.Verdict.Rows == 0 {
		return fmt.Errorf("--fail-if-harmful cannot be checked: %v", summary.Verdict)
	}
	var classes, mirror dataframe.DataFrame
	if f.targetOut != "" {
		if mirror, err = adapter.TransformTarget(target.frame); err != nil {
			return target.explain(err)
		}
	} else if f.out != "" && f.fit.Config.Space == transform.ModelSpace {
		say(cmd, "warning: the output is in the model's space; to classify the target's rows, put them there too with --target-out")
	} else if f.out != "" && summary.Moved > 0 && slices.ContainsFunc(summary.Domains, func(d transform.DomainReport) bool { return d.Table == transform.TargetSide }) {
		say(cmd, "warning: the output is in the units that the target's domains share once aligned; put the target's rows there too with --target-out")
	}
	if f.classes != "" {
		if classes, err = targetClasses(ctx, adapter, target); err != nil {
			return f.explain(err, source, target)
		}
	}
	if f.model != "" {
		err = writeOutput(cmd, f.model, adapter.Save)
	} else {
		err = f.writeTable(cmd, f.out, mapped, source)
	}
	if err == nil && f.targetOut != "" {
		err = f.writeTable(cmd, f.targetOut, mirror, target)
	}
	if err == nil && f.classes != "" {
		err = f.writeTable(cmd, f.classes, classes, target)
	}
	if err == nil && f.report != "" {
		err = writeJSON(cmd, f.report, summary)
	}
	if err == nil && f.page != "" {
		page := plots.Page{Source: source.name, Target: target.name, Settings: f.settings, Notes: slices.Concat(source.notes, target.notes), Rows: target.rowNumbers(), Terms: flags.Terms}
		err = writeOutput(cmd, f.page, func(w io.Writer) error { return page.Write(ctx, w, adapter, source.frame, target.frame) })
	}
	if err == nil && f.failIfHarmful && summary.Verdict.Harmful {
		return fmt.Errorf("%w: %v", errHarmful, summary.Verdict)
	}
	if err == nil && !quiet(cmd) {
		sayNext(cmd, f.next(summary))
	}
	return err
}

// next returns what to do after a fit.
func (f *adaptFlags) next(r report) string {
	c := f.fit.Config
	switch {
	case r.advises(transform.AdviseRefine):
		return "run this again without --plain, so that each class is mapped onto its own"
	case r.advises(transform.AdviseKeepSource):
		return "train on the source as it is"
	case r.advises(transform.AdviseRegression):
		return "to predict a number, run this again with --regression"
	case f.model != "" && c.Label != "":
		return command("predict", "--model", f.model, "--in", f.target, "--out", "predictions.csv")
	case f.model != "":
		return command("transform", "--model", f.model, "--in", f.source, "--out", "adapted.csv")
	case c.Label == "":
		return "if the source has classes, run this again with --label, so that each is mapped onto its own"
	}
	return "train your model on the output, and score it on labeled rows of the target, never on the output"
}
