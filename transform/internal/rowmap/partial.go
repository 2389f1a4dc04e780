package rowmap

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// Lot picks the part of a side's points that move. Whole points go or stay, since one that went a part of
// its way would have values that neither table has. A fitted point draws its place among the Distinct ones,
// which no order, unit or repeat changes, and a new point shares the lot of the nearest.
type Lot struct {
	side      *geometry.Side
	alignment domains.Alignment
	part      func(raw points.Set, i int) float64
	draws     func() []float64 // from 0 to 1, by fitted point
}

// NewLot takes the function that gives a point's chance to move.
func NewLot(side *geometry.Side, alignment domains.Alignment, part func(raw points.Set, i int) float64) Lot {
	return Lot{side, alignment, part, sync.OnceValue(func() []float64 {
		firsts := side.Raw.Firsts()
		_, places := side.Raw.Distinct()
		draws := make([]float64, len(places))
		for i, place := range places {
			draws[i] = (float64(place) + 0.5) / float64(len(firsts))
		}
		return draws
	})}
}

// chances returns those of some raw points.
func (l Lot) chances(raw points.Set) []float64 {
	chances := make([]float64, raw.Len())
	for i := range chances {
		chances[i] = l.part(raw, i)
	}
	return chances
}

// staying lists those of some raw points that do not move, given their chances.
func (l Lot) staying(ctx context.Context, raw points.Set, chances []float64) ([]int, error) {
	if !slices.ContainsFunc(chances, func(chance float64) bool { return chance > 0 && chance < 1 }) {
		return rows.Where(chances, func(chance float64) bool { return chance == 0 }), nil
	}
	scaled, err := l.side.Scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	nearest, err := l.side.Nearest(ctx, scaled)
	if err != nil {
		return nil, err
	}
	return rows.Where(rows.All(raw.Len()), func(i int) bool { return l.draws()[nearest[i]] > chances[i] }), nil
}

// Align returns aligned points, with those that stay as they were given.
func (l Lot) Align(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	if l.alignment.Domains == nil {
		return raw.Matrix, nil
	}
	staying, err := l.staying(ctx, raw, l.chances(raw))
	aligned, given := mat.DenseCopyOf(raw.Matrix), l.alignment.Undo(raw).Matrix
	for _, i := range staying {
		aligned.SetRow(i, given.RawRowView(i))
	}
	return aligned, err
}

// Referee says of each raw point whether its image serves better than the point as it was given: by a number
// above 0, or below 0 if it serves worse. The first kind is likelier to move, and the second stays.
type Referee func(ctx context.Context, raw points.Set, images *mat.Dense) ([]int, error)

// Partial returns a map, in the data's units, that takes only the points which the lot picks through the whole one.
// The others stay as they were given, but for cells that mean nothing in the side that they are mapped to: those of
// columns that they lack, and levels that it lacks in a category by which points are not compared.
// The referee may be nil.
func Partial(whole Map, lot Lot, to *geometry.Side, referee Referee) Map {
	p := &partial{whole: whole, lot: lot, referee: referee, levels: map[int]map[float64]bool{}}
	for k, feature := range to.Scaling.Scaler.Coding {
		if feature.Category && feature.Uncompared {
			p.levels[k] = map[float64]bool{}
			for _, j := range to.Weighted {
				p.levels[k][to.Raw.Matrix.At(j, k)] = true
			}
		}
	}
	return p
}

type partial struct {
	whole   Map
	lot     Lot
	referee Referee
	levels  map[int]map[float64]bool // that the other side has, in each uncompared category
	images  parallel.Memo[*mat.Dense]
}

func (p *partial) Fitted(ctx context.Context) (*mat.Dense, error) {
	return p.images.Get(ctx, func() (*mat.Dense, error) {
		return p.apply(ctx, p.lot.side.Raw, func() (*mat.Dense, error) { return p.whole.Fitted(ctx) })
	})
}

func (p *partial) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	return p.apply(ctx, raw, func() (*mat.Dense, error) { return p.whole.New(ctx, raw) })
}

// apply asks for the whole map's images only if it needs them, and does not change them.
func (p *partial) apply(ctx context.Context, raw points.Set, whole func() (*mat.Dense, error)) (*mat.Dense, error) {
	given, lacking, chances := p.lot.alignment.Undo(raw).Matrix, p.lot.side.Raw.Lacking, p.lot.chances(raw)
	if slices.Max(chances) == 0 && len(lacking)+len(p.levels) == 0 {
		return mat.DenseCopyOf(given), parallel.Stopped(ctx)
	}
	moved, err := whole()
	if err == nil && p.referee != nil {
		err = p.favor(ctx, raw, moved, chances)
	}
	if err != nil {
		return nil, err
	}
	staying, err := p.lot.staying(ctx, raw, chances)
	if err != nil || staying == nil {
		return moved, err
	}
	images := mat.DenseCopyOf(moved)
	for _, i := range staying {
		images.SetRow(i, given.RawRowView(i))
		for _, k := range lacking {
			images.Set(i, k, moved.At(i, k))
		}
		for k, known := range p.levels {
			if !known[given.At(i, k)] {
				images.Set(i, k, moved.At(i, k))
			}
		}
	}
	return images, nil
}

// favor changes the chances of points by what the referee says of their images.
func (p *partial) favor(ctx context.Context, raw points.Set, images *mat.Dense, chances []float64) error {
	const likelier = 4 // times
	gains, err := p.referee(ctx, raw, images)
	for i, gain := range gains {
		if gain > 0 {
			chances[i] = min(likelier*chances[i], 1)
		} else if gain < 0 {
			chances[i] = 0
		}
	}
	return err
}
