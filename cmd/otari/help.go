package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroup is a heading of the help, and the flags under it.
type flagGroup struct{ title, names string }

// flagGroups holds the flags that most runs do without. All others come first.
var flagGroups = []flagGroup{
	{"Columns", "features categorical missing na-values weight domain"},
	{"Classes and the map", "plain refine semi-supervised target-labels class-shares map space"},
	{"More outputs", "html report target-classes target-out fail-if-harmful"},
	{"Transport", transportFlags},
	{"Reading and writing files", "delimiter decimal encoding header skip-lines sheet target-sheet format spreadsheet"},
	{"Limits on input", "max-columns max-line-bytes max-bytes max-cells max-expansion"},
}

const transportFlags = "perplexity target-perplexity perplexity-column regularizer constraint relax relax-cost " +
	"sample metric scale method tolerance max-iterations memory"

// choices holds the values of flags, for shells.
var choices = map[string]string{
	"regularizer": "entropic quadratic none", "constraint": "source target both global", "method": "dual dykstra",
	"metric": "sqeuclidean euclidean manhattan cosine", "map": "auto barycentric quantile linear",
	"scale": "auto none standardize normalize standardize-normalize common", "space": "data model",
	"categorical": "auto", "features": "shared", "relax": "none source target both", "side": "target source",
	"missing": "error drop impute", "decimal": "point comma", "header": "auto yes no",
	"format": "auto csv tsv jsonl json parquet xlsx",
}

func registerCompletions(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		for name, values := range choices {
			complete := cobra.FixedCompletions(strings.Fields(values), cobra.ShellCompDirectiveNoFileComp)
			_ = cmd.RegisterFlagCompletionFunc(name, complete) // A command has only some of the flags.
		}
	}
}

// printUsage is cobra's usage for a command without subcommands, with the flags grouped by job.
func printUsage(cmd *cobra.Command) error {
	groups := append([]flagGroup{{title: "Flags"}}, flagGroups...)
	sets := make([]pflag.FlagSet, len(groups))
	cmd.InheritedFlags() // This adds them to the command's own.
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		holds := func(g flagGroup) bool { return slices.Contains(strings.Fields(g.names), flag.Name) }
		sets[max(slices.IndexFunc(groups, holds), 0)].AddFlag(flag)
	})
	text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	for k, group := range groups {
		if sets[k].HasAvailableFlags() {
			text += fmt.Sprintf("\n%s:\n%s", group.title, sets[k].FlagUsages())
		}
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), text)
	return err
}
