package main

import (
	"cmp"
	"fmt"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

type auditFlags struct {
	readFlags
	labelFlags
	writeFlags
	model, in, baseline, out, report string
	rows                             int
}

func newAuditCommand() *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit --model FILE --in FILE (--out FILE | --labels FILE)",
		Short: "Measure a model's gain on a batch, with a few labels",
		Long: `Audit compares predict with a baseline: your own model, or else a linear model and a forest
that are trained on the source as it is. With --out it writes a few rows on which the two differ,
with their numbers, from 1. Fill in their labels, and hand the file back with --labels to get the
gain and its 90% interval. Give both flags for another round. With neither, it goes by the batch's
own label column.`,
		Example: `  otari audit --model lab.otari --in tuesday.csv --baseline predicted --rows 40 --out ask.csv
  otari audit --model lab.otari --in tuesday.csv --baseline predicted --labels ask.csv --report audit.json`,
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&f.model, "model", "", "`file` that fit wrote, or - for standard input")
	set.StringVar(&f.in, "in", "", "`file` of rows from the target's domain, or -")
	set.StringVar(&f.baseline, "baseline", "", "`column` with what your own model predicts")
	set.IntVar(&f.rows, "rows", 40, "how many rows to ask for")
	set.StringVar(&f.out, "out", "", "`file` for the rows to label, or - for standard output")
	set.StringArrayVar(&f.labelFiles, "labels", nil, "`file` from --out with labels filled in; repeat it for each round")
	set.StringVar(&f.report, "report", "", "`file` for the result in JSON, or -")
	f.readFlags.register(cmd)
	f.writeFlags.register(cmd)
	require(cmd, "model", "in")
	return cmd
}

func (f *auditFlags) run(cmd *cobra.Command) error {
	if f.rows < 1 {
		return usagef("--rows must be at least 1")
	} else if cmd.Flag("rows").Changed && f.out == "" && f.labelFiles == nil {
		return usagef("--rows needs --out, a file for them")
	}
	if err := cmp.Or(checkStandardInput(cmd, "model", "in"), f.check(cmd), f.checkNames(cmd, "out"), checkOutputs(cmd, f.inputs(f.model, f.in), []string{"out", "report"})); err != nil {
		return err
	}
	adapter, err := loadModel(cmd, f.model)
	if err != nil {
		return err
	}
	in, batch, err := f.read(cmd, adapter)
	if err != nil {
		return err
	}
	result, next, err := adapter.Audit(cmd.Context(), batch, f.baseline, f.rows)
	if err != nil {
		return f.explainLabels(in.explainRows(err))
	}
	if f.out == "" && result.Labeled == 0 && result.Excluded == 0 && len(result.Next) > 0 {
		return f.explainLabels(fmt.Errorf("%s: %w: none of the %d rows on which the predictions differ has one; get some to label with --out, and hand them back with --labels",
			in.name, transform.ErrLabels, result.Differing))
	}
	if f.out != "" {
		err = f.writeSheet(cmd, f.out, next, in)
	}
	if err == nil && f.report != "" {
		err = writeJSON(cmd, f.report, struct {
			transform.Audit
			Notes []string `json:"notes,omitempty"`
		}{result, in.notes})
	}
	if err != nil {
		return err
	}
	say(cmd, "%v", result)
	if f.out != "" && next.Nrow() > 0 {
		say(cmd, "fill in the column %q of these %d rows, and hand the file back with --labels", adapter.Config().Label, next.Nrow())
	}
	return nil
}

// read returns the batch, and its frame with the labels that are to count.
func (f *auditFlags) read(cmd *cobra.Command, adapter *adapters.OTARIAdapter) (_ *input, frame dataframe.DataFrame, _ error) {
	options, label := f.ForModel(adapter, true), adapter.Config().Label
	if adapter.Config().Regression && f.baseline != "" {
		options.Numeric = append(options.Numeric, f.baseline)
	} else {
		options.Text = append(options.Text, f.baseline)
	}
	in, err := readInput(cmd, f.in, options)
	if err != nil {
		return nil, frame, err
	}
	frame = in.frame
	if label == "" || f.out == "" && f.labelFiles == nil {
		return in, frame, nil
	}
	columns := frame.Names()
	if k, has := cell.NewColumns(columns...).Find(f.baseline); has && cell.ColumnKey(f.baseline) == cell.ColumnKey(label) {
		f.baseline = cell.Unused("baseline", columns) // A model's output is often named like the label.
		columns[k] = f.baseline
		err = frame.SetNames(columns...)
	} else {
		frame, err = without(frame, label)
	}
	if err == nil {
		frame, err = f.merge(cmd, frame, in, adapter.Config(), files.ReadOptions{Limits: options.Limits, Numeric: flags.Numeric(frame)})
	}
	return in, frame, err
}
