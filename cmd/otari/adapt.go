package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type adaptFlags struct {
	fitFlags
	out, report string
}

func newAdaptCommand() *cobra.Command {
	var f adaptFlags
	cmd := &cobra.Command{
		Use:   "adapt --source FILE --target FILE --out FILE",
		Short: "Map the source's rows into the target's domain",
		Long: `Adapt writes the source table with its features mapped into the target's domain.
A classifier trained on the result is meant to work on the target.

The features are the source's numeric columns, other than the label, the weight
and those kept. They are matched by name. Files are CSV, compressed if they end in .gz.`,
		Example: `  otari adapt --source lab.csv --target field.csv --label species --out adapted.csv
  otari adapt --source lab.csv.gz --target - --keep id --scale standardize --out - < field.csv`,
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.out, "out", "", "`file` for the adapted rows, or - for standard output")
	cmd.Flags().StringVar(&f.report, "report", "", "`file` for a summary in JSON, or -")
	require(cmd, "out")
	return cmd
}

func (f *adaptFlags) run(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	if err := checkOutputs(cmd, []string{"source", "target"}, []string{"out", "report"}); err != nil {
		return err
	}
	source, target, err := f.read(cmd)
	if err != nil {
		return err
	}
	adapter := adapters.NewOTARIAdapter(f.config)
	mapped, err := adapter.FitTransformContext(cmd.Context(), source, target)
	if partial := (*otari.NotConvergedError)(nil); errors.As(err, &partial) && f.report != "" {
		return errors.Join(err, writeJSON(cmd, f.report, transform.NewReport(partial.Plan)))
	}
	if err != nil {
		return f.explain(err)
	}
	cmd.PrintErrln(describeColumns(source.Names(), adapter.Features()))
	if err := writeTable(cmd, f.out, mapped); err != nil || f.report == "" {
		return err
	}
	report, err := adapter.Report()
	if err != nil {
		return err
	}
	return writeJSON(cmd, f.report, report)
}

// describeColumns says which columns are features and which pass through.
func describeColumns(all, features []string) string {
	others := slices.DeleteFunc(all, func(name string) bool { return slices.Contains(features, name) })
	return fmt.Sprintf("features: %s; passed through: %s", list(features), list(others))
}

func list(names []string) string {
	const most = 8
	if len(names) == 0 {
		return "none"
	}
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
