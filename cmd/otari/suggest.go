package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
)

type suggestFlags struct {
	fitFlags
	labelFiles
	rows int
	out  string
}

func newSuggestCommand() *cobra.Command {
	var f suggestFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "suggest --source FILE --target FILE --label COLUMN --rows N --out FILE",
		Short: "Pick the target rows most worth labeling",
		Long: `Suggest writes the target rows whose labels would help most, best first, with an
empty label column and their numbers, from 1. Fill in those you know, and give the file
to adapt or fit with --target-labels. Give it to suggest for another round.`,
		Example: `  otari suggest --source lab.csv --target field.csv --label species --auto --rows 20 --out ask.csv
  otari adapt --source lab.csv --target field.csv --label species --auto --target-labels ask.csv --out adapted.csv`,
	})
	f.fitFlags.register(cmd)
	// The flags of a fit are accepted, so that one list serves both commands.
	for name := range strings.FieldsSeq("plain map space " + transportFlags) {
		cmd.Flag(name).Hidden = true
	}
	cmd.Flags().IntVar(&f.rows, "rows", 20, "how many rows to suggest")
	fileFlag(cmd, &f.out, "out", writesTable, "`file` for the rows, or - for standard output")
	f.labelFiles.register(cmd, "target-labels", "`file` from an earlier round, with labels filled in")
	registerOutput(cmd)
	require(cmd, "label", "out")
	return cmd
}

func (f *suggestFlags) run(s *session) error {
	p, err := f.fitFlags.read(s, f.labelFiles, [2]bool{})
	if err != nil {
		return err
	}
	labeled, err := f.addTo(p.target, p.sheets, &f.fit.Config)
	if err != nil {
		return err
	}
	chosen, err := adapters.Suggest(s.Context(), p.source.frame, labeled, f.fit.Config, f.rows)
	if err != nil {
		return f.explainLabels(p.explain(err))
	}
	if chosen.Nrow() < f.rows {
		s.say("only %d rows of the target are left to label", chosen.Nrow())
	}
	if err := s.writeSheet(f.out, chosen, p.target); err != nil {
		return err
	}
	s.say("fill in the column %q, and hand the file back with --target-labels", f.fit.Config.Label)
	return nil
}
