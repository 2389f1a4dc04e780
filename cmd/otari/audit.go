package main

import (
	"errors"
	"fmt"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

type auditFlags struct {
	modelFlags
	labelFiles
	in, baseline, out, report string
	rows                      int
	failIfHarmful             bool
}

func newAuditCommand() *cobra.Command {
	var f auditFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "audit --model FILE --in FILE (--out FILE | --labels FILE)",
		Short: "Measure a model's gain on a batch, with a few labels",
		Long: `Audit compares predict with a baseline: your own model, or else a linear model and a forest
that are trained on the source as it is. With --out it writes a few rows on which the two differ,
with their numbers, from 1. Fill in their labels, and hand the file back with --labels to get the
gain and its 90% interval. Give both flags for another round. With neither, it goes by the batch's
own label column.`,
		Example: `  otari audit --model lab.otari --in tuesday.csv --baseline predicted --rows 40 --out ask.csv
  otari audit --model lab.otari --in tuesday.csv --baseline predicted --labels ask.csv --report audit.json`,
	})
	f.modelFlags.register(cmd)
	fileFlag(cmd, &f.in, "in", reads, "`file` of rows from the target's domain, or -")
	cmd.Flags().StringVar(&f.baseline, "baseline", "", "`column` with what your own model predicts")
	cmd.Flags().IntVar(&f.rows, "rows", 40, "how many rows to ask for")
	fileFlag(cmd, &f.out, "out", writesTable, "`file` for the rows to label, or - for standard output")
	f.labelFiles.register(cmd, "labels", "`file` from --out with labels filled in")
	fileFlag(cmd, &f.report, "report", writes, "`file` for the result in JSON, or -")
	cmd.Flags().BoolVar(&f.failIfHarmful, "fail-if-harmful", false, "exit with 3 if the whole interval is below 0")
	registerOutput(cmd)
	require(cmd, "in")
	return cmd
}

func (f *auditFlags) check(s *session) error {
	if f.rows < 1 {
		return errors.New("--rows must be at least 1")
	} else if s.Flag("rows").Changed && f.out == "" && f.labelFiles == nil {
		return errors.New("--rows needs --out, a file for them")
	}
	return f.modelFlags.check(s)
}

func (f *auditFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	in, batch, err := f.read(s, adapter)
	if err != nil {
		return err
	}
	result, next, err := adapter.Audit(s.Context(), batch, f.baseline, f.rows)
	if err != nil {
		return f.explainLabels(in.explainRows(err))
	}
	if f.out == "" && result.Labeled == 0 && result.Excluded == 0 && len(result.Next) > 0 {
		const form = "%s: %w: none of the %d rows on which the predictions differ has one; " +
			"get some to label with --out, and hand them back with --labels"
		return f.explainLabels(fmt.Errorf(form, in.name, transform.ErrLabels, result.Differing))
	}
	if err := s.writeSheet(f.out, next, in); err != nil {
		return err
	}
	err = s.writeJSON(f.report, struct {
		transform.Audit
		Notes []string `json:"notes,omitempty"`
	}{result, in.notes})
	if err != nil {
		return err
	}
	s.say("%v", result)
	if f.out != "" && next.Nrow() > 0 {
		s.say("fill in the column %q of these %d rows, and hand the file back with --labels",
			adapter.Config().Label, next.Nrow())
	}
	if f.failIfHarmful && result.High < 0 {
		return finding{fmt.Errorf("the model is harmful: %v", result)}
	}
	return nil
}

// read returns the batch, and its frame with the labels that are to count.
func (f *auditFlags) read(s *session, adapter *adapters.OTARIAdapter) (_ *input, frame dataframe.DataFrame, _ error) {
	options, label := f.ForModel(adapter, transform.TargetSide), adapter.Config().Label
	if adapter.Config().Regression && f.baseline != "" {
		options.Numeric = append(options.Numeric, f.baseline)
	} else {
		options.Text = append(options.Text, f.baseline)
	}
	in, err := s.read(f.in, options)
	if err != nil {
		return nil, frame, err
	}
	frame = in.frame
	if label == "" || f.out == "" && f.labelFiles == nil {
		return in, frame, nil
	}
	columns := frame.Names()
	if k, has := cell.NewColumns(columns...).Find(f.baseline); has &&
		cell.ColumnKey(f.baseline) == cell.ColumnKey(label) {
		f.baseline = cell.Unused("baseline", columns) // A model's output is often named like the label.
		columns[k] = f.baseline
		err = frame.SetNames(columns...)
	} else {
		frame, err = without(frame, label)
	}
	if err != nil {
		return in, frame, err
	}
	options.Numeric = flags.Numeric(frame)
	sheets, err := f.labelFiles.read(s, adapter.Config(), options)
	if err == nil {
		frame, err = merge(frame, in, sheets, label)
	}
	return in, frame, err
}
