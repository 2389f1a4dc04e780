package transform

import (
	"slices"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/record"
)

// saved is the model section of a file. One method both writes and reads each part of it, and
// the order of its calls is the format.
type saved struct {
	version        int
	config         Config // as the user gave it
	ownDistance    bool
	allNumbers     bool // whether the linear map also moves those that are not compared
	source, target record.Side
	coding         space.Coding
	classes        labels.Classes
	discounts      [][]float64
	found          findings
	plan           []byte
}

func (r *saved) fields(c *codec.Codec) {
	config := &r.config
	c.Fields(&config.Solver, codec.SolverInts)
	codec.Int(c, &config.Metric)
	codec.Int(c, &config.Scale)
	codec.Int(c, &r.found.scale)
	c.Require(metrics.Has(int(config.Metric)) && scales.Has(int(config.Scale)) && scales.Has(int(r.found.scale)), "settings")
	c.Fields(&config.Solver, codec.SolverFloats)
	c.Float(&r.found.discount)
	for _, v := range []*bool{&r.ownDistance, &config.Refine, &config.SemiSupervised, &config.AutoPerplexity} {
		c.Bool(v)
	}
	c.Floats(&config.ClassShares)
	c.Strings(&r.found.choices)
	if !r.source.Fields(c) || !r.target.Fields(c) {
		return
	}
	x, y, dim := r.source.Scaling, r.target.Scaling, r.source.Raw.Dim()
	c.Require(r.target.Raw.Dim() == dim && len(x.Scaler.Spread) == len(y.Scaler.Spread), "number of features")
	record.Classes(c, &r.classes, &r.discounts, r.source.Raw.Len(), r.target.Raw.Len())
	c.Bytes(&r.plan)
	if r.version >= 4 {
		c.Bool(&config.Plain)
	} else {
		// A label did not yet mean refinement.
		config.Plain = r.source.Raw.Labels != nil && !config.Refine && !config.SemiSupervised
	}
	if r.version >= 2 {
		r.fieldsSince2(c, dim)
	}
	if r.version >= 3 {
		r.fieldsSince3(c)
	} else {
		// There was no quantile map, so that is how the model goes on mapping.
		c.Require(r.config.Map != Quantile, "settings")
		r.found.maps, r.found.undone = [2]Map{r.config.mapIn(ModelSpace), r.config.mapIn(ModelSpace)}, -1
	}
	if r.version >= 4 {
		r.fieldsSince4(c)
	}
	if c.Require(record.Optional(r.coding, dim), "coding") {
		c.Require(record.Optional(x.Origin, len(r.coding.Axes(dim))) && len(y.Origin) == len(x.Origin), "origin")
	}
	if !config.Impute && len(config.Categorical)+len(r.source.Raw.Lacking)+len(r.target.Raw.Lacking) == 0 {
		dim = 0
	}
	for _, gaps := range []geometry.Gaps{r.found.sourceGaps, r.found.targetGaps} {
		c.Require(len(gaps.Fills) == dim && len(gaps.Counts) == dim, "gaps")
	}
}

// fieldsSince2 handles what version 2 added. The zero values are how version 1 behaved.
func (r *saved) fieldsSince2(c *codec.Codec, dim int) {
	codec.Int(c, &r.config.Space)
	c.Require(spaces.Has(int(r.config.Space)), "settings")
	r.source.CurveFields(c)
	r.target.CurveFields(c)
	c.Ints(&r.classes.Absent)
	c.Require(!slices.ContainsFunc(r.classes.Absent, func(class int) bool { return class < 0 || class >= r.classes.Count() }), "absent classes")
	record.Matrix(c, &r.found.probabilities, r.target.Raw.Len(), r.classes.Count())
	c.Ints(&r.config.Categorical)
	c.Bool(&r.config.Impute)
	record.Coding(c, &r.coding, r.config.Categorical, &r.found.sourceGaps, &r.found.targetGaps)
	codec.Int(c, &r.config.Map)
	c.Bool(&r.config.Regression)
	r.config.Plain = r.config.Plain && !r.config.Regression
	c.Fields(&r.config.Solver, []string{"Relax", "RelaxCost"})
	if !c.Require(maps.Has(int(r.config.Map)) && record.Optional(r.coding, dim), "settings") {
		return
	}
	numbers := len(r.coding.NumberFeatures(dim))
	r.source.DomainFields(c, numbers)
	r.target.DomainFields(c, numbers)
	if r.config.mapIn(DataSpace) == Linear {
		if r.version >= 3 && r.config.Regression {
			c.Bool(&r.allNumbers)
		}
		if r.allNumbers {
			numbers = len(r.coding.AllNumbers().NumberFeatures(dim))
		}
		record.Linear(c, &r.found.linear, numbers)
	}
}

// fieldsSince3 handles what version 3 added.
func (r *saved) fieldsSince3(c *codec.Codec) {
	for s := range r.found.maps {
		inForce := &r.found.maps[s]
		codec.Int(c, inForce)
		c.Require(*inForce == r.config.inForce(r.discounts != nil).mapIn(Space(s)) || *inForce == r.config.mapIn(ModelSpace), "map")
	}
	r.source.FieldsSince3(c)
	r.target.FieldsSince3(c)
	c.Fields(&r.found.lesson.Level, []string{"Offset", "Growth"})
	c.Float(&r.found.undone)
	c.Bool(&r.found.within)
}

// fieldsSince4 handles the mixture, and what labels have taught. Without those, the inferred classes have all the say, as they had before.
func (r *saved) fieldsSince4(c *codec.Codec) {
	count, sourceLabels, targetLabels := r.classes.Count(), r.source.Raw.Labels, r.target.Raw.Labels
	record.Mixture(c, &r.found.mixture, count, len(r.target.Domains))
	record.Matrix(c, &r.found.inferred, r.target.Raw.Len(), count)
	if r.found.mixture.Trusts != nil {
		c.Require(r.found.probabilities != nil && r.discounts != nil, "trust")
		c.Require(sourceLabels != nil && slices.Max(slices.Concat(sourceLabels, targetLabels)) == count-1, "trust")
	}
	record.Stack(c, &r.found.stack, &r.found.validation, count)
	c.Require(r.found.stack.Labels == 0 || r.found.mixture.Trusts != nil && targetLabels != nil, "stack")
	c.Floats(&r.found.lesson.Residuals)
	if r.found.lesson.Residuals != nil {
		c.Require(r.config.Regression && len(r.found.lesson.Residuals) == len(r.target.Raw.Values), "residuals")
	}
}
