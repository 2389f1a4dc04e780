package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/flags"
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
	cmd := newCommand(&f, &cobra.Command{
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
	})
	f.register(cmd)
	set := cmd.Flags()
	set.IntVar(&f.protocol.Trials, "trials", 0, "number of random splits (default 10)")
	set.Uint64Var(&f.protocol.Seed, "seed", 0, "chooses the splits")
	set.IntVar(&f.protocol.HoldoutEvery, "holdout-every", 0, "make one trial, holding out target rows 0, `N`, 2N, …")
	set.IntVar(&f.protocol.Neighbors, "neighbors", 0, "the k of k-NN (default 1)")
	set.IntVar(&f.protocol.LabelsPerClass, "labels-per-class", 0,
		"reveal this many target labels of each class to a semi-supervised fit")
	set.BoolVar(&f.grid, "grid", false, "compare exact transport and every regularizer and constraint, "+
		"plain unless --refine is given, at perplexities 30 and 300 or the one given")
	set.BoolVar(&f.json, "json", false, "print JSON")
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

func (f *evaluateFlags) run(s *session) error {
	p, err := f.read(s, nil, [2]bool{true, true})
	if err != nil {
		return err
	}
	if c := &f.fit.Config; f.grid && !c.Refine && !c.SemiSupervised && !c.Regression && f.protocol.LabelsPerClass == 0 {
		c.Plain = true // The table is of the paper's methods.
	}
	matrices, err := adapters.NewOTARIAdapter(f.fit.Config).Matrices(p.source.frame, p.target.frame)
	if err != nil {
		return p.explain(err)
	}
	describeFeatures(s, matrices.Features, slices.Sorted(maps.Keys(matrices.Levels)))

	var results []result
	f.protocol.Learners = !f.grid
	configs, described := f.configs(), false
	for k, config := range configs {
		r, err := f.evaluate(s, p, config)
		if err != nil {
			return p.explain(err)
		}
		if r.Evaluation != nil && !described {
			describeTables(s, r.Reports[0])
			described = true
		}
		if f.grid {
			s.say("%d/%d %s", k+1, len(configs), r.Setting)
		}
		results = append(results, r)
	}
	switch {
	case f.json && f.grid:
		return s.writeJSON(standardStream, results)
	case f.json:
		return s.writeJSON(standardStream, results[0])
	}
	return printResults(s.OutOrStdout(), results, f.fit.Config.Regression)
}

// evaluate returns the row of one setting. The grid skips one that the tables are too small or too large for.
func (f *evaluateFlags) evaluate(s *session, p pair, config adapters.Config) (_ result, err error) {
	var e transform.Evaluation
	s.watch(func(ctx context.Context, iterated func(otari.Progress)) {
		config.Progress = iterated
		e, err = adapters.Evaluate(ctx, p.source.frame, p.target.frame, config, f.protocol)
	})
	if f.grid && (overTheRows(err) || errors.Is(err, otari.ErrMemory)) {
		return result{
			Setting: describe(config.Regularizer, config.Constraint, config.Perplexity), Skipped: err.Error(),
		}, nil
	} else if err != nil {
		return result{}, err
	}
	for k, r := range e.Reports {
		e.Reports[k].LeftOut = flags.Terms.Word(r.LeftOut...)
	}
	r := e.Reports[0]
	setting := describe(r.Regularizer, r.Constraint, cmp.Or(r.Perplexity, r.TargetPerplexity))
	if r.Map == transform.Linear {
		setting = "linear map"
	} else if r.Refined {
		setting += ", refined"
	}
	return result{Setting: setting, Evaluation: &e, Notes: p.notes()}, nil
}

// overTheRows reports whether a perplexity is more than the tables allow.
func overTheRows(err error) bool {
	outside, ok := errors.AsType[*otari.RangeError](err)
	return ok && outside.Value > outside.Max &&
		(outside.Setting == "perplexity" || outside.Setting == "target perplexity")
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
				rows += row(name+", as it is", s.NoAdaptation) + row(name+", retrained", s.Retrained)
				rows += row(name+", frozen", s.Frozen)
			}
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	_, err := io.WriteString(table, heading+"\theld-out rows\tfitted rows\n"+baseline+rows)
	return errors.Join(err, table.Flush())
}
