package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type updateFlags struct {
	batchFlags
	labelFiles
	target, modelOut, report string
	force, failIfHarmful     bool
}

func newUpdateCommand() *cobra.Command {
	var f updateFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "update --model FILE --target FILE --model-out FILE",
		Short: "Make a model for a new batch from a saved one",
		Long: `Update fits the saved model's source and settings to a new target, and keeps any labels that the
model has of earlier ones. If the model was fitted with --domain and both targets have that
column, it just aligns the domains that are new or have drifted. It refuses a batch that is too
small, or that check finds broken.`,
		Example: `  otari update --model lab.otari --target tuesday.csv --model-out tuesday.otari`,
	})
	f.batchFlags.register(cmd)
	fileFlag(cmd, &f.target, "target", reads, "`file` or folder of the new batch, or -")
	fileFlag(cmd, &f.modelOut, "model-out", writes, "`file` for the new model, or - for standard output")
	fileFlag(cmd, &f.report, "report", writes, "`file` for a summary in JSON, or -")
	f.labelFiles.register(cmd, "target-labels", "`file` with labels for rows of the new batch, from suggest or audit")
	cmd.Flags().BoolVar(&f.force, "force", false, "take a batch that is broken or too small")
	cmd.Flags().BoolVar(&f.failIfHarmful, "fail-if-harmful", false,
		"exit with 3, after writing everything, if the verdict is harmful")
	require(cmd, "target", "model-out")
	return cmd
}

func (f *updateFlags) run(s *session) error {
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	config := adapter.Config()
	if f.failIfHarmful && (config.Label == "" || config.Regression) {
		return usagef("--fail-if-harmful needs a model with classes")
	} else if f.labelFiles != nil && (config.Label == "" || config.Plain) {
		return usagef("--target-labels needs a model that was fitted with --label, and without --plain")
	}
	updated, target, err := f.update(s, adapter)
	if err != nil {
		return err
	}
	summary := newReport(updated, target.notes)
	realigned := updated.Plan() == adapter.Plan() // A verdict would say nothing of those domains.
	if realigned {
		describeAligned(s, summary.Report, adapter)
	}
	if !realigned && (!s.quiet || f.report != "") || f.failIfHarmful {
		summary, err = summarize(s, updated, pair{source: &input{name: "the saved source"}, target: target})
	}
	if err == nil && f.failIfHarmful {
		err = summary.checkVerdict()
	}
	if err == nil {
		err = cmp.Or(s.write(f.modelOut, updated.Save), s.writeJSON(f.report, summary))
	}
	if err == nil && f.failIfHarmful {
		err = summary.harm()
	}
	if err == nil && config.Label != "" {
		s.say("next: %s", command("predict", "--model", f.modelOut, "--in", f.target, "--out", "predictions.csv"))
	}
	return err
}

// update reads the batch and its labels, and returns the adapter for them.
func (f *updateFlags) update(s *session,
	adapter *adapters.OTARIAdapter) (updated *adapters.OTARIAdapter, target *input, err error) {
	config, read := adapter.Config(), f.ForModel(adapter, transform.TargetSide)
	read.Fill = nil // A fit fills gaps by its own tables.
	if config.Impute && read.Missing != files.Drop {
		read.Missing = files.KeepNaN
	}
	sheets, err := f.read(s, config, read)
	if err != nil {
		return nil, nil, err
	}
	count, err := f.rejecting(s, func(r *rejects) (err error) {
		target, err = s.hold(f.target, r.from(f.target, read), holdingFor(config, transform.TargetSide, sheets))
		return err
	})
	if err != nil {
		return nil, nil, err
	} else if count > 0 {
		target.note(s, f.rejected(count))
	}
	batch, err := f.addTo(target, sheets, &config)
	if err != nil {
		return nil, nil, err
	}
	var options []adapters.UpdateOption
	if f.labelFiles != nil {
		options = append(options, adapters.WithLabels)
	}
	if f.force {
		options = append(options, adapters.Force)
	}
	s.watch(func(ctx context.Context, _ func(otari.Progress)) {
		updated, err = adapter.Update(ctx, batch, options...)
	})
	return updated, target, f.explainLabels(target.explainRows(err))
}

// describeAligned names the domains that a report has beyond those of an older adapter.
func describeAligned(s *session, r transform.Report, older *adapters.OTARIAdapter) {
	before, _ := older.Report() // It has been fitted.
	var aligned []string
	for _, d := range r.Domains {
		known := func(old transform.DomainReport) bool { return old.Table == d.Table && old.Domain == d.Domain }
		if d.Rows == 0 && !slices.ContainsFunc(before.Domains, known) {
			aligned = append(aligned, d.Name)
		}
	}
	s.say("the fit stays as it is; domains added or aligned anew: %s", cell.List(aligned, 20))
}
