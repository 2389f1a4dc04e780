package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/go-otari/otari/adapters"
)

type suggestFlags struct {
	fitFlags
	labelFlags
	writeFlags
	rows int
	out  string
}

func newSuggestCommand() *cobra.Command {
	var f suggestFlags
	cmd := &cobra.Command{
		Use:   "suggest --source FILE --target FILE --label COLUMN --rows N --out FILE",
		Short: "Pick the target rows most worth labeling",
		Long: `Suggest writes the target rows whose labels would help most, best first, with an
empty label column and their numbers, from 1. Fill in those you know, and give the file
to adapt or fit with --target-labels. Give it to suggest for another round.`,
		Example: `  otari suggest --source lab.csv --target field.csv --label species --auto --rows 20 --out ask.csv
  otari adapt --source lab.csv --target field.csv --label species --auto --target-labels ask.csv --out adapted.csv`,
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	f.fitFlags.register(cmd)
	// The flags of a fit are accepted, so that one list serves both commands.
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		switch flag.Name {
		case "plain", "regularizer", "constraint", "perplexity", "target-perplexity", "method", "metric", "scale", "space", "tolerance", "max-iterations", "memory",
			"map", "relax", "relax-cost":
			flag.Hidden = true
		}
	})
	cmd.Flags().IntVar(&f.rows, "rows", 20, "how many rows to suggest")
	cmd.Flags().StringVar(&f.out, "out", "", "`file` for the rows, or - for standard output")
	f.labelFlags.register(cmd)
	f.writeFlags.register(cmd)
	require(cmd, "label", "out")
	return cmd
}

func (f *suggestFlags) run(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	if err := f.checkNames(cmd, "out"); err != nil {
		return err
	}
	if err := checkOutputs(cmd, f.inputs(f.source, f.target), []string{"out"}); err != nil {
		return err
	}
	source, target, err := f.read(cmd)
	if err != nil {
		return err
	}
	labeled, err := f.addLabels(cmd, &f.fitFlags, target)
	if err != nil {
		return err
	}
	chosen, err := adapters.Suggest(cmd.Context(), source.frame, labeled, f.fit.Config, f.rows)
	if err != nil {
		return f.explainLabels(f.explain(err, source, target))
	}
	if chosen.Nrow() < f.rows {
		say(cmd, "only %d rows of the target are left to label", chosen.Nrow())
	}
	if err := f.writeSheet(cmd, f.out, chosen, target); err != nil {
		return err
	}
	say(cmd, "fill in the column %q, and hand the file back with --target-labels", f.fit.Config.Label)
	return nil
}
