package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Verdict says whether to trust a map, without the target's labels. It infers the classes of a
// sample of the target, as Refine does, and scores 1-NN against them. Where that inference is
// wrong so is the verdict, and above all on a refined map, which is built on it.
type Verdict struct {
	// Harmful and Helpful are true if the map is estimated to lose, or gain, over 2 points.
	Harmful bool `json:"harmful"`
	Helpful bool `json:"helpful"`
	// Summary has the rest in a sentence or two.
	Summary string `json:"summary"`

	// Accuracy is the estimated score of 1-NN trained on the mapped source, in percent: the
	// mean of its accuracy and its balanced accuracy. AccuracyWithout is that on the source as it is.
	Accuracy        float64 `json:"accuracy"`
	AccuracyWithout float64 `json:"accuracy_without_adaptation"`
	// Margin is by how many points their difference may be off. Sure is true if the difference
	// is more than that.
	Margin float64 `json:"margin"`
	Sure   bool    `json:"sure"`
	// Rows counts the target's points that were judged. It is 0 if the labels allow no verdict.
	Rows int `json:"rows"`

	// Cause is what holds the map back, and Advice what to try. They may be empty.
	Cause  string `json:"cause,omitempty"`
	Advice string `json:"advice,omitempty"`

	// SourceShares holds each class's share of the source, and TargetShares its estimated share of the target.
	SourceShares []float64 `json:"source_shares,omitempty"`
	TargetShares []float64 `json:"target_shares,omitempty"`
	// Doubtful lists the ten target points whose class is least sure, of those that were judged.
	Doubtful []Doubt `json:"doubtful,omitempty"`
}

func (v Verdict) String() string { return v.Summary }

// Doubt is a target point's likeliest class.
type Doubt struct {
	Row         int     `json:"row"` // zero-based
	Class       int     `json:"class"`
	Probability float64 `json:"probability"`
}

// Verdict judges the fit, in the model's Space. It calls the features and classes by the given
// names, or by their numbers where those are nil. If the source had no labels, the error
// wraps [ErrLabels].
func (m *Model) Verdict(ctx context.Context, features, classes []string) (Verdict, error) {
	f, err := m.usable()
	if err != nil {
		return Verdict{}, err
	}
	if m.config.Regression {
		return Verdict{Summary: "There is no verdict on a regression, which has no classes to infer. Measure it by otari evaluate on some labeled target rows."}, nil
	}
	if f.source.raw.labelsAreIDs() {
		return Verdict{Summary: "There is no verdict: the labels look like IDs or measurements, not classes. To predict a number, use --regression."}, nil
	}
	j, err := f.judge(ctx, m.config)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{
		Harmful: j.harmful(), Helpful: j.helpful(), Accuracy: j.with, AccuracyWithout: j.without, Margin: j.margin, Sure: j.sure(), Rows: j.rows,
		SourceShares: slices.Clone(j.sourceShares), TargetShares: slices.Clone(j.targetShares), Doubtful: slices.Clone(j.doubtful),
	}
	v.Cause, v.Advice = j.explain(features, classes)
	v.Summary = j.summary(v.Cause, v.Advice)
	return v, nil
}

// labelsAreIDs reports whether there are too many classes for any to be inferred.
func (p *points) labelsAreIDs() bool {
	const few, leastRows = 20, 3
	if p.labels == nil {
		return false
	}
	last := slices.Max(p.labels)
	return last >= maxClasses || last >= few && leastRows*last > len(p.labeled())
}

// judgment holds the figures of a verdict.
type judgment struct {
	with, without, margin float64
	inferred              float64 // the score of the inferred classes themselves
	rows                  int

	sourceShares, targetShares []float64
	doubtful                   []Doubt
	// ruler is the feature with most of the variance that the classifier sees, and rule its part.
	ruler int
	rule  float64

	refined, unshifted bool
	space              Space
}

// Estimates err by about this many points, however well the accounts of the shift agree.
const leastChange = 2

func (j *judgment) harmful() bool { return j.with < j.without-leastChange }
func (j *judgment) helpful() bool { return j.with > j.without+leastChange }
func (j *judgment) sure() bool    { return math.Abs(j.with-j.without) > j.margin }

func (f *fitted) judge(ctx context.Context, config Config) (*judgment, error) {
	const sampleSize = 1000
	in := config.Space
	return f.judgments[in].get(func() (*judgment, error) {
		o, err := f.opinion.get(func() (*opinion, error) {
			return newOpinion(ctx, f.geometry, sampleSize, sampleSize, config.ClassShares)
		})
		if err != nil {
			return nil, err
		}
		images, err := f.forward[in].mapFitted(ctx)
		if err != nil {
			return nil, err
		}
		with, err := f.predict(ctx, f.source.raw.with(images), f.target, o.target.raw, in)
		if err != nil {
			return nil, err
		}
		without, err := f.predict(ctx, f.asGiven(f.source), f.target, f.asGiven(f.target).subset(o.sampled), DataSpace)
		if err != nil {
			return nil, err
		}
		j := o.compare(with, without, f.refined)
		j.space, j.doubtful = in, f.doubtful(o)
		j.ruler, j.rule = f.ruler(o.target.raw, in)
		return j, nil
	})
}

// compare scores two sets of predictions for the sample. Its margin grows with the spread of
// their difference over the accounts of the shift.
func (o *opinion) compare(with, without []int, refined bool) *judgment {
	// A refined map follows the likeliest classes, so it must not be judged as if those were sure.
	truthOf := classify.Sharpen
	if refined {
		truthOf = o.Calibrate
	}
	weighted := func(probabilities *mat.Dense) *mat.Dense {
		for k, share := range o.target.shares {
			floats.Scale(share, probabilities.RawRowView(k))
		}
		return probabilities
	}
	truth := weighted(truthOf(o.table))
	j := &judgment{
		with: classify.Score(with, truth), without: classify.Score(without, truth), rows: len(with), refined: refined, unshifted: o.Unshifted,
		inferred:     classify.Score(classify.Likeliest(o.table), weighted(o.Calibrate(o.table))),
		sourceShares: o.sourceShares, targetShares: space.Mean(classify.Sharpen(o.table), o.target.shares),
	}
	chance, variance := 0.0, float64(leastChange*leastChange)
	for k, share := range o.target.shares {
		if with[k] != without[k] {
			chance += 1e4 * share * share * (1 - floats.Max(truth.RawRowView(k))/share)
		}
	}
	for k, account := range o.Accounts {
		own := weighted(truthOf(account))
		off := classify.Score(o.renumber(with), own) - classify.Score(o.renumber(without), own) - (j.with - j.without)
		variance += o.Weights[k] * off * off
	}
	if shared := 0.4 * (100 - j.inferred); refined {
		variance += shared * shared // The map shares the errors of the inferred classes.
	}
	j.margin = min(1.3*math.Sqrt(variance+max(chance, 0)), 100) // That holds about four times in five.
	return j
}

// doubtful returns the target's least sure points: of all after refinement, or else of the sample.
func (f *fitted) doubtful(o *opinion) (doubts []Doubt) {
	const count = 10
	table, numbers := f.probabilities, rows.All(f.target.raw.count)
	if table == nil {
		table, numbers = o.Calibrate(o.table), o.sampled
	}
	classes, tops := classify.Likeliest(table), make([]float64, len(numbers))
	for k, class := range classes {
		tops[k] = table.At(k, class)
	}
	for _, k := range rows.Least(nil, tops, count) {
		if tops[k] < 1 {
			doubts = append(doubts, Doubt{numbers[k], classes[k], tops[k]})
		}
	}
	return doubts
}

// ruler returns the feature with the largest part of the variance of raw target points in a
// space, and that part. With under three features the part is 0, since one has to lead.
func (f *fitted) ruler(raw *points, in Space) (feature int, part float64) {
	_, deviations := space.Moments(f.spread(f.target.express(raw.matrix(), in), in), space.Equal(raw.count))
	variances, size := make([]float64, raw.dim), floats.Norm(deviations, 2)
	if raw.dim < 3 || size == 0 {
		return 0, 0
	}
	for c, k := range f.columns(raw.dim, ModelSpace) {
		variances[k] += (deviations[c] / size) * (deviations[c] / size)
	}
	return floats.MaxIdx(variances), floats.Max(variances)
}
