package transform

import (
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// Map is how points move.
type Map int

const (
	// AutoMap is Barycentric, or Linear under Regression.
	AutoMap Map = iota
	// Barycentric takes a point to the mean of the target points to which the plan sends its mass.
	Barycentric
	// Linear is one affine map for all points, which keeps their detail and has an exact
	// inverse. It gives the source, as the plan weighs it, the target's means and spreads
	// and, where the points are many beside the features, its correlations. Categories
	// stay as they are. Domains that differ only by chance are left alone.
	Linear
)

var maps = names.Set{Kind: "map", Names: []string{"auto", "barycentric", "linear"}}

func (m Map) String() string { return maps.String(int(m)) }

// MarshalText returns the name that String does.
func (m Map) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name that String returns.
func (m *Map) UnmarshalText(text []byte) error { return names.Parse(maps, m, text) }

// newLinear fits the linear map, and says how far it goes.
func newLinear(g *geometry, plan *otari.Plan) (*space.Linear, string) {
	numbers := g.numbers(g.source.raw.dim)
	if numbers == nil {
		return &space.Linear{}, "the linear map changes nothing, since no feature is a number"
	}
	linear, note := space.NewLinear(
		space.Cloud{Points: rows.Columns(g.source.raw.matrix(), numbers), Shares: plan.SourceMasses()},
		space.Cloud{Points: rows.Columns(g.target.raw.matrix(), numbers), Shares: plan.TargetMasses()})
	return &linear, note
}

// numbers lists the features, among count, that are compared as numbers.
func (f features) numbers(count int) []int {
	return rows.Where(rows.All(count), func(k int) bool { return f.coding.At(k).Number() })
}

// onNumbers returns a copy of raw points in which the numbers have moved.
func (f features) onNumbers(points *mat.Dense, move func(*mat.Dense) *mat.Dense) *mat.Dense {
	result, numbers := mat.DenseCopyOf(points), f.numbers(points.RawMatrix().Cols)
	if numbers == nil {
		return result
	}
	moved := move(rows.Columns(points, numbers))
	for i := range result.RawMatrix().Rows {
		for c, k := range numbers {
			result.Set(i, k, moved.At(i, c))
		}
	}
	return result
}

// mapLinearly returns the images of points under the direction's linear map.
func (d *direction) mapLinearly(p *points) (*mat.Dense, error) {
	return d.checkImages(p, d.to.express(d.onNumbers(p.matrix(), d.linear.Apply), d.space))
}
