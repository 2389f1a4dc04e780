package geometry

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/points"
)

// Settings choose the scaling and the metric. The zero value is squared distances of raw points.
type Settings struct {
	// Common fits one scaler to both sides, and Standardize one to each. Normalize then gives
	// each point length 1.
	Common, Standardize, Normalize bool

	Metric   pointcost.Metric
	Distance func(source, target []float64) float64 // if not nil, in place of the metric
	// Relaxed says that the masses are, so that a constant in a point's costs changes the plan.
	Relaxed bool
}

// Pair is two sides, and how they are compared.
type Pair struct {
	Source, Target *Side
	Coding         space.Coding
	Settings       Settings
}

// NewPair fits the scaling to two sides that have shares and no gaps.
func NewPair(source, target points.Set, coding space.Coding, settings Settings) (Pair, error) {
	var scalers [2]space.Scaler
	if settings.Common {
		scalers[0] = Common(source, target, coding)
		scalers[1] = scalers[0]
	}
	for k, side := range []points.Set{source, target} {
		if settings.Standardize {
			scalers[k] = space.Standard(coding.Numbers(side.Observed()), side.Shares)
		}
		scalers[k].Coding, scalers[k].Normalize = coding, settings.Normalize
	}
	return scaleBy(source, target, scalers[0], scalers[1], settings)
}

// Common returns the one scaler that puts the features of both sides on comparable scales.
func Common(source, target points.Set, coding space.Coding) space.Scaler {
	numbers := func(side points.Set) space.Cloud {
		c := side.Cloud()
		c.Points = coding.Numbers(c.Points)
		return c
	}
	scaler := space.Common(numbers(source), numbers(target))
	scaler.Coding = coding
	return scaler
}

// NewCommonPair is NewPair for a scaler that Common has fitted already.
func NewCommonPair(source, target points.Set, scaler space.Scaler) (Pair, error) {
	return scaleBy(source, target, scaler, scaler, Settings{Common: true})
}

func scaleBy(source, target points.Set, sourceScaler, targetScaler space.Scaler, settings Settings) (p Pair, err error) {
	scaling := func(scaler space.Scaler) Scaling {
		cosine := settings.Metric == pointcost.Cosine
		scaler.Normalize = scaler.Normalize || cosine
		return Scaling{Scaler: scaler, NeedsDirection: cosine}
	}
	p = Pair{Coding: targetScaler.Coding, Settings: settings}
	p.Source, err = NewSide(source, scaling(sourceScaler))
	if err != nil {
		return p, err
	}
	p.Target, err = NewSide(target, scaling(targetScaler))
	if err != nil || settings.Distance != nil {
		return p, err
	}
	centered := p
	err = parallel.Do(p.Source.checkMagnitude, p.Target.checkMagnitude, func() (err error) {
		if settings.Metric == pointcost.SquaredEuclidean && !settings.Relaxed {
			centered, err = p.recentered()
		}
		return err
	})
	return centered, err
}

// checkMagnitude refuses points whose squared distances would overflow or vanish.
func (s *Side) checkMagnitude() error {
	const least, most = 1e-90, 1e90
	scaled := s.Scaled.Points
	data, first, last := scaled.RawMatrix().Data, scaled.RawRowView(s.Weighted[0]), scaled.RawRowView(s.Weighted[len(s.Weighted)-1])
	if kernel.Inner(data, data) < most*most && floats.Distance(first, last, math.Inf(1)) >= least {
		return nil
	}
	low, high := space.Bounds(scaled, s.Raw.Shares)
	widest := 0.0
	for k, feature := range s.Units(true).Features(s.Raw.Dim()) {
		widest = max(widest, high[k]-low[k])
		if largest := max(-low[k], high[k]); largest > most {
			i := slices.IndexFunc(mat.Col(nil, k, scaled), func(value float64) bool { return math.Abs(value) == largest })
			return s.Raw.Fault(i, feature, fmt.Errorf("%g is %w: standardize the features", scaled.At(i, k), otari.ErrMagnitude))
		}
	}
	if widest > 0 && widest < least {
		return s.Raw.Fault(-1, -1, fmt.Errorf("differences of %g are %w: standardize the features", widest, otari.ErrMagnitude))
	}
	return nil
}

// recentered moves two sides that are far apart each to the origin, since the
// shift would otherwise use up the digits of their squared distances.
func (p Pair) recentered() (Pair, error) {
	const far, enough = 100, 31 // times the sides' radius; points that measure it
	if p.plainlyNear(far) {
		return p, nil
	}
	sourceCenter, sourceRadius := space.Medians(rows.Take(p.Source.Scaled.Points, rows.Thin(p.Source.Weighted, enough)))
	targetCenter, targetRadius := space.Medians(rows.Take(p.Target.Scaled.Points, rows.Thin(p.Target.Weighted, enough)))
	if floats.Distance(sourceCenter, targetCenter, math.Inf(1)) <= far*max(sourceRadius, targetRadius) {
		return p, nil
	}
	var sourceErr, targetErr error
	p.Source, sourceErr = NewSide(p.Source.Raw, Scaling{Scaler: p.Source.Scaling.Scaler, Origin: sourceCenter})
	p.Target, targetErr = NewSide(p.Target.Raw, Scaling{Scaler: p.Target.Scaling.Scaler, Origin: targetCenter})
	return p, errors.Join(sourceErr, targetErr)
}

// plainlyNear reports whether three points of each side show that the sides are within so many radii. The least
// distance among them is no outlier's doing, and that spares most pairs their medians.
func (p Pair) plainlyNear(radii float64) bool {
	const margin = 10 // since so few points tell the radius poorly
	source, target := rows.Thin(p.Source.Weighted, 3), rows.Thin(p.Target.Weighted, 3)
	apart := func(s *Side, i int, t *Side, j int) float64 {
		return floats.Distance(s.Scaled.Points.RawRowView(i), t.Scaled.Points.RawRowView(j), math.Inf(1))
	}
	within, between := math.Inf(1), 0.0
	for k, i := range source {
		within = min(within, apart(p.Source, i, p.Source, source[(k+1)%len(source)]))
		between = max(between, apart(p.Source, i, p.Target, target[k%len(target)]))
	}
	return between*margin < radii*within
}

// Offset returns what every plan with the given source weights saves by recentering.
func (p Pair) Offset(sourceWeights []float64) (saving float64) {
	if p.Source.Scaling.Origin == nil {
		return 0
	}
	source, err := p.Source.Raw.WithShares(sourceWeights)
	if err != nil {
		return 0 // The solver reports it.
	}
	sourceMean, targetMean := space.Mean(p.Source.Scaled.Points, source.Shares), space.Mean(p.Target.Scaled.Points, p.Target.Raw.Shares)
	for k, center := range p.Source.Scaling.Origin {
		shift := center - p.Target.Scaling.Origin[k]
		saving += shift * (shift + 2*(sourceMean[k]-targetMean[k]))
	}
	return saving
}

// CommonScaler returns one scaler for both sides, whatever the settings are.
func (p Pair) CommonScaler() space.Scaler {
	if !p.Settings.Common {
		return Common(p.Source.Raw, p.Target.Raw, p.Coding)
	}
	scaler := p.Target.Scaling.Scaler
	scaler.Normalize = false
	return scaler
}

// InCommon returns both sides' points under that scaler. The pair must not have been Aligned.
func (p Pair) InCommon() (source, target *mat.Dense) {
	if scaling := p.Target.Scaling; p.Settings.Common && !scaling.Scaler.Normalize && scaling.Origin == nil {
		return p.Source.Scaled.Points, p.Target.Scaled.Points
	}
	scaler := p.CommonScaler()
	return scaler.Apply(p.Source.Raw.Matrix), scaler.Apply(p.Target.Raw.Matrix)
}

// Aligned takes a pair with a common scaler, and gives its source the target's means and
// deviations, both under the given shares. Categories stay as they are.
func (p Pair) Aligned(sourceShares, targetShares []float64) (Pair, error) {
	source, target := p.InCommon()
	observed := func(raw points.Set, scaled *mat.Dense) *mat.Dense {
		raw.Matrix = p.Coding.NumberAxes(scaled)
		return p.Coding.Numbers(raw.Observed())
	}
	match := space.NewMatch(observed(p.Source.Raw, source), sourceShares, observed(p.Target.Raw, target), targetShares, space.Floor)
	scaler := p.Target.Scaling.Scaler
	return scaleBy(p.Source.Raw, p.Target.Raw, scaler.Then(match), scaler, p.Settings)
}

// Cost returns the costs between scaled points of the two sides, fitted or new.
func (p Pair) Cost(source, target *pointcost.Cloud, term pointcost.ClassTerm) otari.Cost {
	return pointcost.New(source, target, p.Settings.Metric, p.Settings.Distance, term)
}
