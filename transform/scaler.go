package transform

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// scaler prepares the points of one domain for the metric.
type scaler struct {
	// Features become (x − center)/spread, or 0 where spread is 0. A nil slice
	// skips its step.
	center, spread []float64
	normalize      bool
	needsDirection bool
}

func newScaler(p *points, shares []float64, config Config) scaler {
	s := scaler{
		normalize:      config.Scale == Normalize || config.Scale == StandardizeNormalize || config.Metric == Cosine,
		needsDirection: config.Metric == Cosine,
	}
	if config.Scale != Standardize && config.Scale != StandardizeNormalize {
		return s
	}
	s.center, s.spread = p.mean(shares), make([]float64, p.dim)
	// Deviations are squared as parts of the range, which cannot overflow or underflow.
	low, high := p.bounds(shares)
	ranges := floats.SubTo(high, high, low)
	for i, share := range shares {
		for k, value := range p.row(i) {
			if share > 0 && ranges[k] > 0 {
				deviation := (value - s.center[k]) / ranges[k]
				s.spread[k] += share * deviation * deviation
			}
		}
	}
	for k, variance := range s.spread {
		s.spread[k] = ranges[k] * math.Sqrt(variance)
	}
	return s
}

var errNoDirection = errors.New("the point is at the origin, where the cosine metric is undefined")

// apply returns the scaled points, which are p itself if nothing changes.
func (s scaler) apply(p *points) (*points, error) {
	if s.center == nil && !s.normalize {
		return p, nil
	}
	scaled := p.clone()
	for i := range scaled.count {
		row := scaled.row(i)
		if s.center != nil {
			floats.Sub(row, s.center)
		}
		for k, spread := range s.spread {
			if row[k] /= spread; spread == 0 {
				row[k] = 0
			}
		}
		if s.normalize && !normalize(row) && s.needsDirection {
			return nil, p.fault(i, -1, errNoDirection)
		}
	}
	return scaled, nil
}

// normalize gives x length 1, and reports whether it could.
func normalize(x []float64) bool {
	largest := floats.Norm(x, math.Inf(1))
	if largest == 0 {
		return false
	}
	squares := 0.0
	for k := range x {
		x[k] /= largest
		squares += x[k] * x[k]
	}
	floats.Scale(1/math.Sqrt(squares), x)
	return true
}
