package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type updateFlags struct {
	modelFlags
	target, modelOut, report string
}

func newUpdateCommand() *cobra.Command {
	var f updateFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "update --model FILE --target FILE --model-out FILE",
		Short: "Make a model for a new batch from a saved one",
		Long: `Update fits the saved model's source and settings to a new target. If the model was fitted
with --domain and both targets have that column, it instead adds the new domains, and rows
of the fitted ones get the results that they got.`,
		Example: `  otari update --model lab.otari --target tuesday.csv --model-out tuesday.otari`,
	})
	f.register(cmd)
	fileFlag(cmd, &f.target, "target", reads, "`file` or folder of the new batch, or -")
	fileFlag(cmd, &f.modelOut, "model-out", writes, "`file` for the new model, or - for standard output")
	fileFlag(cmd, &f.report, "report", writes, "`file` for a summary in JSON, or -")
	require(cmd, "target", "model-out")
	return cmd
}

func (f *updateFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	options := f.ForModel(adapter, transform.TargetSide)
	options.Fill = nil // A fit fills gaps by its own tables.
	if adapter.Config().Impute && options.Missing != files.Drop {
		options.Missing = files.KeepNaN
	}
	target, err := s.read(f.target, options)
	if err != nil {
		return err
	}
	var updated *adapters.OTARIAdapter
	s.watch(func(ctx context.Context, _ func(otari.Progress)) { updated, err = adapter.Update(ctx, target.frame) })
	if err != nil {
		return target.explainRows(err)
	}
	var summary report
	if updated.Plan() == adapter.Plan() { // It has only gained domains, of which a verdict would say nothing.
		summary = newReport(updated, target.notes)
		describeAdded(s, summary.Domains)
	} else if !s.quiet || f.report != "" {
		summary, err = summarize(s, updated, pair{&input{name: "the saved source"}, target})
	}
	if err == nil {
		err = s.write(f.modelOut, updated.Save)
	}
	if err == nil {
		err = s.writeJSON(f.report, summary)
	}
	if err == nil && adapter.Config().Label != "" {
		s.say("next: %s", command("predict", "--model", f.modelOut, "--in", f.target, "--out", "predictions.csv"))
	}
	return err
}

func describeAdded(s *session, domains []transform.DomainReport) {
	var added []string
	for _, d := range domains {
		if d.Rows == 0 {
			added = append(added, d.Name)
		}
	}
	s.say("the fit stays as it is; domains added to it so far: %s", cell.List(added, 20))
}
