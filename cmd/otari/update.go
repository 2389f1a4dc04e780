package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
)

type updateFlags struct {
	readFlags
	model, target, modelOut, report string
}

func newUpdateCommand() *cobra.Command {
	var f updateFlags
	cmd := &cobra.Command{
		Use:   "update --model FILE --target FILE --model-out FILE",
		Short: "Make a model for a new batch from a saved one",
		Long: `Update fits the saved model's source and settings to a new target. If the model was fitted
with --domain and both targets have that column, it instead adds the new domains, and rows
of the fitted ones get the results that they got.`,
		Example: `  otari update --model lab.otari --target tuesday.csv --model-out tuesday.otari`,
		Args:    cobra.NoArgs,
		RunE:    action(f.run),
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&f.model, "model", "", "`file` that fit or update wrote, or - for standard input")
	set.StringVar(&f.target, "target", "", "`file` or folder of the new batch, or -")
	set.StringVar(&f.modelOut, "model-out", "", "`file` for the new model, or - for standard output")
	set.StringVar(&f.report, "report", "", "`file` for a summary in JSON, or -")
	f.register(cmd)
	require(cmd, "model", "target", "model-out")
	return cmd
}

func (f *updateFlags) run(cmd *cobra.Command) error {
	if err := cmp.Or(checkStandardInput(cmd, "model", "target"), f.check(cmd), checkOutputs(cmd, []string{f.model, f.target}, []string{"model-out", "report"})); err != nil {
		return err
	}
	adapter, err := loadModel(cmd, f.model)
	if err != nil {
		return err
	}
	options := f.ForModel(adapter, true)
	options.Fill = nil // A fit fills gaps by its own tables.
	if adapter.Config().Impute && options.Missing != files.Drop {
		options.Missing = files.KeepNaN
	}
	target, err := readInput(cmd, f.target, options)
	if err != nil {
		return err
	}
	bar := newProgress(cmd)
	ctx, _ := bar.solving(adapter.Config().Tolerance)
	updated, err := adapter.Update(ctx, target.frame)
	bar.clear()
	if err != nil {
		return target.explainRows(err)
	}
	var summary report
	if updated.Plan() == adapter.Plan() {
		summary, err = describeDomains(cmd, updated, target)
	} else if !quiet(cmd) || f.report != "" {
		summary, err = summarize(cmd, updated, &input{name: "the saved source"}, target)
	}
	if err == nil {
		err = writeOutput(cmd, f.modelOut, updated.Save)
	}
	if err == nil && f.report != "" {
		err = writeJSON(cmd, f.report, summary)
	}
	if err == nil && adapter.Config().Label != "" {
		sayNext(cmd, command("predict", "--model", f.modelOut, "--in", f.target, "--out", "predictions.csv"))
	}
	return err
}

// describeDomains is summarize for a model that has only gained domains, of which a verdict would say nothing.
func describeDomains(cmd *cobra.Command, adapter *adapters.OTARIAdapter, target *input) (r report, err error) {
	r = report{Features: adapter.Features(), Classes: adapter.Classes(), Notes: target.notes}
	r.Report, err = adapter.Report()
	var added []string
	for _, d := range r.Domains {
		if d.Rows == 0 {
			added = append(added, d.Name)
		}
	}
	say(cmd, "the fit stays as it is; domains added to it so far: %s", cell.List(added, 20))
	return r, err
}
