package transform

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// geometry holds the two domains and the metric between them.
type geometry struct {
	features
	scale          Scale
	metric         Metric
	distance       func(source, target []float64) float64
	source, target *domain
	relaxed        bool // The masses are, so a constant in a point's costs changes the plan.
}

// newGeometry fills the gaps of both samples, and fits their coding and scaling.
func newGeometry(source, target *points, scale Scale, config Config) (*geometry, error) {
	x, sourceErr := newDomain(source)
	y, targetErr := newDomain(target)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return nil, err
	}
	g := geometry{features: newFeatures(x, y, config), scale: scale, metric: config.Metric, distance: config.Distance, relaxed: config.Solver.Relax != otari.Balanced}
	return g.of(x, y)
}

// inCommon returns the geometry of two domains under the Common scale.
func (f features) inCommon(x, y *domain) (*geometry, error) {
	return geometry{features: f, scale: Common}.of(x, y)
}

// of returns the geometry of other domains, and fits its scale to them.
func (g geometry) of(x, y *domain) (*geometry, error) {
	var scalers [2]space.Scaler
	scale := g.scale
	g.source, g.target = x, y
	if scale == Common {
		common := g.common()
		scalers = [2]space.Scaler{common, common}
	}
	for k, d := range []*domain{x, y} {
		if scale == Standardize || scale == StandardizeNormalize {
			scalers[k] = space.Standard(g.coding.Numbers(d.raw.matrix()), d.shares)
		}
		scalers[k].Coding, scalers[k].Normalize = g.coding, scale == Normalize || scale == StandardizeNormalize
	}
	return g.scaledBy(scalers[0], scalers[1])
}

// common returns the scaler of the Common scale.
func (g *geometry) common() space.Scaler {
	scaler := space.Common(g.coding.Numbers(g.source.weighted()), g.coding.Numbers(g.target.weighted()))
	scaler.Coding = g.coding
	return scaler
}

// scaledBy returns the geometry under other scalers.
func (g geometry) scaledBy(source, target space.Scaler) (_ *geometry, err error) {
	if g.source, err = g.source.scaledBy(source, g.metric); err != nil {
		return nil, err
	}
	if g.target, err = g.target.scaledBy(target, g.metric); err != nil || g.distance != nil {
		return &g, err
	}
	for _, d := range []*domain{g.source, g.target} {
		if err := checkMagnitude(d.scaled.points, d.shares, g.coding.Axes(d.raw.dim)); err != nil {
			return nil, err
		}
	}
	if g.metric == SquaredEuclidean && !g.relaxed {
		err = g.recenter()
	}
	return &g, err
}

// inCommonSpace returns both domains' points under the Common scale.
func (g *geometry) inCommonSpace() (source, target *mat.Dense) {
	scaler := g.target.scaler
	if g.scale != Common {
		scaler = g.common()
	} else if !scaler.Normalize && g.target.origin == nil {
		return g.source.scaled.matrix(), g.target.scaled.matrix()
	}
	scaler.Normalize = false
	return scaler.Apply(g.source.raw.matrix()), scaler.Apply(g.target.raw.matrix())
}

// aligned returns a geometry of the Common scale in which the source, under the given
// shares, has the target's means and deviations. Categories stay as they are.
func (g *geometry) aligned(sourceShares []float64) (*geometry, error) {
	source, target := g.inCommonSpace()
	source, target = g.coding.NumberAxes(source), g.coding.NumberAxes(target)
	return g.scaledBy(g.target.scaler.Then(space.NewMatch(source, sourceShares, target, g.target.shares, space.Floor)), g.target.scaler)
}

// between returns the costs from prepared source points to prepared target points.
func (g *geometry) between(source, target *cloud) otari.Cost {
	return &pointCost{rows: source, columns: target, metric: g.metric, distance: g.distance}
}

// checkMagnitude refuses points whose squared distances would overflow or vanish.
func checkMagnitude(p *points, shares []float64, axes []space.Axis) error {
	const least, most = 1e-90, 1e90
	if weighted := rows.Positive(shares); kernel.Inner(p.data, p.data) < most*most && floats.Distance(p.row(weighted[0]), p.row(weighted[len(weighted)-1]), math.Inf(1)) >= least {
		return nil
	}
	low, high := space.Bounds(p.matrix(), shares)
	widest := 0.0
	for k := range low {
		widest = max(widest, high[k]-low[k])
		if value := max(-low[k], high[k]); value > most {
			i := 0
			for math.Abs(p.row(i)[k]) != value {
				i++
			}
			return p.fault(i, axes[k].Feature, fmt.Errorf("%g is %w: standardize the features", p.row(i)[k], otari.ErrMagnitude))
		}
	}
	if widest > 0 && widest < least {
		return p.fault(-1, -1, fmt.Errorf("differences of %g are %w: standardize the features", widest, otari.ErrMagnitude))
	}
	return nil
}

// recenter moves two domains that are far apart each to the origin, since the
// shift would otherwise use up the digits of their squared distances.
func (g *geometry) recenter() error {
	const far = 100 // times the domains' radius
	sourceCenter, sourceRadius := g.source.robustCenter()
	targetCenter, targetRadius := g.target.robustCenter()
	if floats.Distance(sourceCenter, targetCenter, math.Inf(1)) <= far*max(sourceRadius, targetRadius) {
		return nil
	}
	g.source.origin, g.target.origin = sourceCenter, targetCenter
	return errors.Join(g.source.rescale(), g.target.rescale())
}

// offset returns what every plan with the given source weights saves by recentering.
func (g *geometry) offset(sourceWeights []float64) (saving float64) {
	if g.source.origin == nil {
		return 0
	}
	shares, _, fault := mass.Shares(g.source.raw.count, sourceWeights)
	if fault != nil {
		return 0 // The solver reports it.
	}
	sourceMean, targetMean := space.Mean(g.source.scaled.matrix(), shares), space.Mean(g.target.scaled.matrix(), g.target.shares)
	for k, center := range g.source.origin {
		shift := center - g.target.origin[k]
		saving += shift * (shift + 2*(sourceMean[k]-targetMean[k]))
	}
	return saving
}

// robustCenter returns each feature's median and the largest of their
// interquartile ranges, from a few of the points that have a share.
func (d *domain) robustCenter() (center []float64, radius float64) {
	return space.Medians(rows.Take(d.scaled.matrix(), rows.Thin(d.rows, 31)))
}

// costSpread measures the doubly centered costs on a sample of the pairs. The
// deviation is capped by a multiple of the median one, so outliers do not set it.
func (g *geometry) costSpread() (deviation, span float64) {
	const enough = 400
	x, y := g.source.scaled.subset(rows.Thin(g.source.rows, enough)), g.target.scaled.subset(rows.Thin(g.target.rows, enough))
	costs := mat.NewDense(x.count, y.count, nil)
	values := costs.RawMatrix().Data
	g.between(&cloud{points: x}, &cloud{points: y}).Rows(values, 0)
	columnMeans := make([]float64, y.count)
	for i := range x.count {
		row := costs.RawRowView(i)
		floats.AddConst(-stat.Mean(row, nil), row)
		floats.AddScaled(columnMeans, 1/float64(x.count), row)
	}
	for i := range x.count {
		floats.Sub(costs.RawRowView(i), columnMeans)
	}
	slices.Sort(values)
	if span = values[len(values)-1] - values[0]; !(span > 0 && span < math.Inf(1)) {
		return 1, 1 // Any scale will do, or the solver will name the invalid cost.
	}
	deviation = floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
	if quartiles := values[len(values)*3/4] - values[len(values)/4]; quartiles > 0 {
		deviation = min(deviation, 3*quartiles)
	}
	return deviation, span
}
