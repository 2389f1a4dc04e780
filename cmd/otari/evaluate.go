package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

type evaluateFlags struct {
	fitFlags
	protocol   transform.Protocol
	grid, json bool
}

func newEvaluateCommand() *cobra.Command {
	var f evaluateFlags
	cmd := &cobra.Command{
		Use:   "evaluate --source FILE --target FILE --label COLUMN",
		Short: "Measure what adaptation does for k-NN, a linear model and a forest",
		Long: `Evaluate fits on 90% of the target's rows, trains k-NN on the mapped source, and
scores it on the other 10%. It prints the mean and standard deviation of the
accuracy over the trials, beside those without adaptation. Both files need labels.
A linear model and a forest follow: as they are, retrained on the mapped source, and
frozen behind the inverse map.
With --regression it trains ridge regression, and prints its RMSE.`,
		Example: `  otari evaluate --source lab.csv --target field.csv --label species --auto
  otari evaluate --source lab.csv --target field.csv --label species --grid --json`,
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.IntVar(&f.protocol.Trials, "trials", 0, "number of random splits (default 10)")
	flags.Uint64Var(&f.protocol.Seed, "seed", 0, "chooses the splits")
	flags.IntVar(&f.protocol.HoldoutEvery, "holdout-every", 0, "make one trial, holding out target rows 0, `N`, 2N, …")
	flags.IntVar(&f.protocol.Neighbors, "neighbors", 0, "the k of k-NN (default 1)")
	flags.IntVar(&f.protocol.LabelsPerClass, "labels-per-class", 0, "reveal this many target labels of each class to a semi-supervised fit")
	flags.BoolVar(&f.grid, "grid", false, "compare exact transport and every regularizer and constraint, plain unless --refine is given, at perplexities 30 and 300 or the one given")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	require(cmd, "label")
	cmd.MarkFlagsMutuallyExclusive("grid", "regularizer")
	cmd.MarkFlagsMutuallyExclusive("grid", "constraint")
	cmd.MarkFlagsMutuallyExclusive("grid", "relax")
	return cmd
}

// result is one row of the output.
type result struct {
	Setting string `json:"setting"`
	*transform.Evaluation
	// Skipped says why a setting of the grid does not apply to the data.
	Skipped string `json:"skipped,omitempty"`
	// Notes are about how the files were read.
	Notes []string `json:"notes,omitempty"`
}

func (f *evaluateFlags) run(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	source, target, err := f.read(cmd)
	if err != nil {
		return err
	}
	if c := &f.fit.Config; f.grid && !c.Refine && !c.SemiSupervised && !c.Regression && f.protocol.LabelsPerClass == 0 {
		c.Plain = true // The table is of the paper's methods.
	}
	matrices, err := adapters.NewOTARIAdapter(f.fit.Config).Matrices(source.frame, target.frame)
	if err != nil {
		return f.explain(err, source, target)
	}
	describeFeatures(cmd, matrices.Features, slices.Sorted(maps.Keys(matrices.Levels)))
	var results []result
	f.protocol.Learners = !f.grid
	configs, bar, described := f.configs(), newProgress(cmd), false
	for k, config := range configs {
		ctx, iterated := bar.solving(config.Tolerance)
		config.Progress = iterated
		evaluation, err := adapters.Evaluate(ctx, source.frame, target.frame, config, f.protocol)
		bar.clear()
		var outOfRange *otari.RangeError
		switch {
		case f.grid && errors.As(err, &outOfRange) && outOfRange.Value > outOfRange.Max && strings.HasSuffix(outOfRange.Setting, "perplexity"),
			f.grid && errors.Is(err, otari.ErrMemory):
			results = append(results, result{Setting: describe(config.Regularizer, config.Constraint, config.Perplexity), Skipped: err.Error()})
		case err != nil:
			return f.explain(err, source, target)
		default:
			r := evaluation.Reports[0]
			if !described {
				describeTables(cmd, r)
				described = true
			}
			if r.Perplexity == 0 {
				r.Perplexity = r.TargetPerplexity
			}
			setting := describe(r.Regularizer, r.Constraint, r.Perplexity) + map[bool]string{true: ", refined"}[r.Refined]
			if r.Map == transform.Linear {
				setting = "linear map"
			}
			results = append(results, result{Setting: setting, Evaluation: &evaluation, Notes: slices.Concat(source.notes, target.notes)})
		}
		if f.grid {
			say(cmd, "%d/%d %s", k+1, len(configs), results[k].Setting)
		}
	}
	switch {
	case f.json && f.grid:
		return writeJSON(cmd, standardStream, results)
	case f.json:
		return writeJSON(cmd, standardStream, results[0])
	}
	return printResults(cmd.OutOrStdout(), results, f.fit.Config.Regression)
}

// configs returns the settings to compare. The grid is that of the paper's Table 1.
func (f *evaluateFlags) configs() []adapters.Config {
	if !f.grid {
		return []adapters.Config{f.fit.Config}
	}
	if f.fit.Config.Map == transform.AutoMap {
		f.fit.Config.Map = transform.Barycentric // A linear map would not tell them apart.
	}
	exact := f.fit.Config
	exact.Regularizer, exact.Method, exact.TargetPerplexity, exact.AutoPerplexity = otari.None, otari.Dual, 0, false
	configs, perplexities := []adapters.Config{exact}, []float64{30, 300}
	if f.fit.Config.Perplexity != 0 || f.fit.Config.AutoPerplexity {
		perplexities = []float64{f.fit.Config.Perplexity}
	}
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic} {
		for _, perplexity := range perplexities {
			for _, constraint := range []otari.Constraint{otari.Global, otari.Source, otari.Target, otari.Both} {
				c := f.fit.Config
				c.Regularizer, c.Constraint, c.Perplexity = regularizer, constraint, perplexity
				if constraint != otari.Both {
					c.TargetPerplexity = 0
				}
				configs = append(configs, c)
			}
		}
	}
	return configs
}

func describe(regularizer otari.Regularizer, constraint otari.Constraint, perplexity float64) string {
	if regularizer == otari.None {
		return "exact"
	}
	return fmt.Sprintf("%v %v %.4g", regularizer, constraint, perplexity)
}

func printResults(w io.Writer, results []result, regression bool) error {
	heading, digits := "accuracy, %", "%.1f"
	if regression {
		heading, digits = "RMSE", "%.4g"
	}
	format := func(a transform.Accuracy) string {
		if len(a.Trials) == 1 {
			return fmt.Sprintf(digits, a.Mean)
		}
		return fmt.Sprintf(digits+" ± "+digits, a.Mean, a.Deviation)
	}
	row := func(name string, s transform.Scores) string {
		return fmt.Sprintf("%s\t%s\t%s\n", name, format(s.HeldOut), format(s.Fitted))
	}
	var baseline, rows string
	for _, r := range results {
		if r.Evaluation == nil {
			rows += fmt.Sprintf("%s\tskipped: %s\n", r.Setting, r.Skipped)
			continue
		}
		baseline = row("no adaptation", r.NoAdaptation)
		rows += row(r.Setting, r.Adapted)
		for k, s := range []*transform.LearnerScores{r.Linear, r.Forest} {
			if name := []string{"linear", "forest"}[k]; s != nil {
				rows += row(name+", as it is", s.NoAdaptation) + row(name+", retrained", s.Retrained) + row(name+", frozen", s.Frozen)
			}
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	_, err := io.WriteString(table, heading+"\theld-out rows\tfitted rows\n"+baseline+rows)
	return errors.Join(err, table.Flush())
}
