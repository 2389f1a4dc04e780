// Package flags holds what the command and the Beam job share: flags, and the ways
// of reading that follow from them.
package flags

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// Fit holds the flags that configure an adapter.
type Fit struct {
	Config             adapters.Config
	auto               bool
	perplexity, sample string
	shares             []string
	memory             int64
}

// Register adds the flags to a set.
func (f *Fit) Register(flags *pflag.FlagSet) {
	c := &f.Config
	flags.StringVar(&c.Label, "label", "",
		"`column` of the source to predict; with classes, each is mapped onto its own")
	flags.BoolVar(&f.auto, "auto", false, "take the tables as they come, unless other flags override it: "+
		"--categorical auto --missing impute --features shared")
	flags.BoolVar(&c.Regression, "regression", false,
		"the label is a number, not a class; undoes only shifts that another population cannot explain")
	flags.StringVar(&c.Domain, "domain", "", "`column` of each row's site, batch or subject, in either file or both")
	flags.StringVar(&c.Weight, "weight", "", "`column` of row weights, in either file or both")
	flags.StringSliceVar(&c.Features, "features", nil,
		"`columns` to adapt, or shared for tables whose columns differ (default the source's measurements)")
	flags.StringSliceVar(&c.Keep, "keep", nil, "`columns` that pass through and are not features")
	flags.StringSliceVar(&c.Categorical, "categorical", nil,
		"`columns` to compare as categories; auto takes those of text or true/false, but not IDs or free text")
	flags.BoolVar(&c.Refine, "refine", false, "take the labels for classes even if they look like IDs or measurements")
	flags.BoolVar(&c.Plain, "plain", false,
		"the paper's method, which ignores the classes and moves every row (default without --label)")
	flags.BoolVar(&c.SemiSupervised, "semi-supervised", false,
		"learn from the target's labels too, where they are not empty")
	flags.StringArrayVar(&f.shares, "class-shares", nil, "known share of each class in the target, as `a=0.7,b=0.3`")
	flags.StringVar(&f.sample, "sample", "",
		"most `rows` of a table to solve the transport on, or all (default 10000, or all for the paper's method)")
	flags.TextVar(&c.Map, "map", c.Map, "`how` rows move: auto, barycentric, quantile or linear")
	flags.TextVar(&c.Relax, "relax", c.Relax,
		"`rows` that may lose mass if they have no counterpart: source, target or both")
	flags.Float64Var(&c.RelaxCost, "relax-cost", 0,
		"extra cost at which such a row keeps 1/e of its weight (default the median cost)")
	flags.TextVar(&c.Regularizer, "regularizer", c.Regularizer,
		"`name`: entropic, quadratic, or none for exact transport")
	flags.TextVar(&c.Constraint, "constraint", c.Constraint,
		"`rows` that must reach the perplexity: source, target, both or global")
	flags.StringVar(&f.perplexity, "perplexity", "",
		"least `number` of effective neighbors, or auto (default 30, less for small tables and with classes)")
	flags.Float64Var(&c.TargetPerplexity, "target-perplexity", 0, "the same for target rows (default --perplexity)")
	flags.StringVar(&c.PerplexityColumn, "perplexity-column", "", "`column` that gives each row its own perplexity")
	flags.TextVar(&c.Method, "method", c.Method, "`name`: dual, or dykstra for the paper's slow algorithm")
	flags.TextVar(&c.Metric, "metric", c.Metric, "`name`: sqeuclidean, euclidean, manhattan or cosine")
	flags.TextVar(&c.Scale, "scale", c.Scale,
		"`name` of the scaling for the cost: auto, none, standardize, normalize, standardize-normalize or common")
	flags.TextVar(&c.Space, "space", c.Space,
		"`units` of the output: data, or model for comparable scales that suit KNN")
	flags.Float64Var(&c.Tolerance, "tolerance", 0, "largest relative error of a mass or perplexity (default 1e-4)")
	flags.IntVar(&c.MaxIterations, "max-iterations", 0,
		"iterations before giving up (default 2000, or a million for dykstra)")
	flags.Int64Var(&f.memory, "memory", 0,
		"`MiB` for a stored cost matrix; a larger one is recomputed instead (default 512)")
}

// Check finds the mistakes that need no data, and completes the Config. The flags for reading
// must have been checked, and --auto may change them.
func (f *Fit) Check(flags *pflag.FlagSet, read *Read) (err error) {
	c := &f.Config
	if flags.Changed("features") && len(c.Features) == 0 {
		return errors.New("--features needs columns, or shared")
	}
	c.Impute, c.AutoPerplexity = read.Options.Missing == files.Impute, f.perplexity == "auto"
	c.NAValues = read.Options.NAValues
	c.Categorical, c.AutoCategorical = cutWord(c.Categorical, "auto")
	c.Features, c.SharedFeatures = cutWord(c.Features, "shared")
	if flags.Changed("perplexity") && !c.AutoPerplexity {
		c.Perplexity, err = strconv.ParseFloat(f.perplexity, 64)
	}
	if err != nil {
		return fmt.Errorf("--perplexity %q is not a number or auto", f.perplexity)
	}
	if flags.Changed("sample") {
		c.Sample, err = parseSample(f.sample)
	}
	if err != nil {
		return err
	}
	c.ClassShares, err = parseShares(f.shares)
	if err != nil {
		return fmt.Errorf("--class-shares: %w", err)
	}
	c.MemoryBudget = max(min(f.memory, 1<<40), -1) << 20
	if f.auto {
		if c.Label == "" { // The target lacks that column, so the output would lose it.
			return errors.New("--auto needs --label")
		}
		f.recommend(flags, read)
	}
	if c.Plain && (c.Refine || c.SemiSupervised || c.Regression) {
		return errors.New("--plain cannot go with --refine, --semi-supervised or --regression")
	}
	c.Plain = c.Plain || flags.Changed("refine") && !c.Refine && !c.SemiSupervised && !c.Regression
	if c.Label == "" && (c.Refine || c.SemiSupervised || c.AutoPerplexity || c.ClassShares != nil) {
		return errors.New("--refine, --semi-supervised, --class-shares and --perplexity auto need --label")
	}
	return refuseZeros(flags)
}

// cutWord returns the columns of a list, or nil, and whether it had a word that is none.
func cutWord(list []string, word string) (columns []string, found bool) {
	columns = rows.Pick(list, rows.Where(list, func(name string) bool { return name != word }))
	return columns, len(columns) < len(list)
}

// recommend takes the recommended value of each setting whose flag was not given.
func (f *Fit) recommend(flags *pflag.FlagSet, read *Read) {
	c, recommended := &f.Config, adapters.RecommendedConfig(f.Config.Label)
	if !flags.Changed("categorical") {
		c.AutoCategorical = recommended.AutoCategorical
	}
	if !flags.Changed("features") {
		c.SharedFeatures = recommended.SharedFeatures
	}
	if !read.missingGiven && recommended.Impute {
		c.Impute, read.Options.Missing = true, files.Impute
	}
}

func parseSample(text string) (int, error) {
	if text == "all" {
		return transform.AllRows, nil
	}
	if size, err := strconv.Atoi(text); err == nil && size > 0 {
		return size, nil
	}
	return 0, fmt.Errorf("--sample %q is not a whole number from 1, or all", text)
}

// parseShares reads lists of class=share. A class may hold = and commas, since it runs to the next share,
// and an entry may be quoted as in CSV.
func parseShares(lists []string) (shares map[string]float64, _ error) {
	if lists != nil {
		shares = map[string]float64{}
	}
	for _, list := range lists {
		reader := csv.NewReader(strings.NewReader(list))
		reader.LazyQuotes = true
		pieces, err := reader.Read()
		if err != nil {
			return nil, fmt.Errorf("%q is not of the form a=0.7,b=0.3", list)
		}
		for first, k := 0, 0; k < len(pieces); k++ {
			entry := strings.Join(pieces[first:k+1], ",")
			at := strings.LastIndex(entry, "=")
			share, ok := cell.Number(entry[at+1:])
			if at >= 0 && ok {
				shares[entry[:at]], first = share, k+1
			} else if k == len(pieces)-1 {
				return nil, fmt.Errorf("%q is not a number; write each class as name=share", entry[at+1:])
			}
		}
	}
	return shares, nil
}

// refuseZeros refuses a typed zero, which to the library would mean the default.
func refuseZeros(flags *pflag.FlagSet) (err error) {
	const perplexities = "1 to the number of rows on the other side"
	ranges := map[string]string{
		"perplexity": perplexities, "target-perplexity": perplexities,
		"tolerance": "1e-12 to 0.1", "holdout-every": "2 upward", "relax-cost": "1e-200 upward",
	}
	flags.Visit(func(flag *pflag.Flag) {
		counts := strings.HasPrefix(flag.Name, "max-") ||
			slices.Contains([]string{"rows", "memory", "trials", "neighbors"}, flag.Name)
		value, invalid := strconv.ParseFloat(flag.Value.String(), 64)
		if (counts || ranges[flag.Name] != "") && invalid == nil && value == 0 {
			err = fmt.Errorf("--%s 0 is outside the feasible range, from %s",
				flag.Name, cmp.Or(ranges[flag.Name], "1 upward"))
		}
	})
	return err
}
