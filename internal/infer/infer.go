// Package infer works out the classes of a target's points from a labeled source.
package infer

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/classify"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// These were chosen on the digits and Office data; see docs/adaptation.md.
const (
	graphNeighbors = 6
	graphShare     = 0.97 // of a point's field that comes from its neighbors
	meansShare     = 0.5  // of the field that comes from class means, where they are used
	meansHandicap  = 7    // points by which they may trail neighbors on the source and still be used
	votesShare     = 0.7  // of the seeds that comes from direct votes, where they are used
)

// ClearGain is the rise in separation, in points, that justifies a change.
const ClearGain = 2

// Domain is the points of a source or a target.
type Domain struct {
	Points *mat.Dense
	Shares []float64 // of mass, summing to 1
	Labels []int     // negative where unknown; nil if all are
}

// Problem is what inference may read.
type Problem struct {
	Source, Target Domain
	Classes        []int // of every source point, guessed where it has no label
	Count          int   // of classes
	Apart          bool  // the domains were moved together, so they do not overlap
}

// Guide turns the shares in which classes arrive in the target into likely classes.
type Guide struct {
	// Shares holds each class's estimated share of the target, or is nil.
	Shares []float64
	// Notes say what was chosen, and why.
	Notes []string

	target Domain
	graph  classify.Graph
	means  bool       // of the classes help to set the field
	votes  *mat.Dense // of the nearest source points, or nil
}

// NewGuide chooses which evidence to use.
func NewGuide(ctx context.Context, p Problem) (*Guide, error) {
	byDistance, err := Separation(ctx, p.Source, false)
	if err != nil {
		return nil, err
	}
	byAngle, err := Separation(ctx, p.Source, true)
	if err != nil {
		return nil, err
	}
	// In many dimensions the angle is steadier than distance; in few it throws too much away.
	angular := p.Source.Points.RawMatrix().Cols >= 10 && byAngle >= byDistance-ClearGain
	masses, weighted := classify.Masses(p.Classes, p.Source.Shares, p.Count), rows.Positive(p.Target.Shares)
	graph, err := link(ctx, p.Target, min(graphNeighbors, max(len(weighted)/(2*len(rows.Positive(masses))), 1)), angular)
	if err != nil {
		return nil, err
	}
	byNeighbors, byMeans := max(byDistance, byAngle), meanSeparation(p.Source, p.Count)
	g := &Guide{target: p.Target, graph: graph, means: byMeans >= byNeighbors-meansHandicap}
	votes, note, err := directVotes(ctx, p)
	g.Notes = []string{
		fmt.Sprintf("neighbors by %s: the source's leave-one-out accuracy is %.1f%% by distance and %.1f%% by angle",
			map[bool]string{false: "distance", true: "angle"}[angular], byDistance, byAngle),
		fmt.Sprintf("class means %s: the source's leave-one-out accuracy is %.1f%% by them and %.1f%% by neighbors",
			map[bool]string{false: "not used", true: "used"}[g.means], byMeans, byNeighbors),
		note,
	}
	if g.votes = votes; votes != nil {
		g.Shares = votedShares(votes, p.Target, masses)
	}
	return g, err
}

// Separation returns the percentage of a domain's labeled points whose nearest
// other one has their class, from a sample if there are many.
func Separation(ctx context.Context, d Domain, angular bool) (float64, error) {
	const enough = 3000
	sample := rows.Thin(d.labeled(), enough)
	if len(sample) < 2 {
		return 0, nil
	}
	points := rows.Take(d.Points, sample)
	if angular {
		points = space.Directions(points)
	}
	return classify.Separation(ctx, points, rows.Pick(d.Labels, sample))
}

// labeled returns the points that have both a share and a label.
func (d Domain) labeled() []int {
	return rows.Where(rows.All(len(d.Shares)), func(i int) bool { return d.Shares[i] > 0 && d.Labels[i] >= 0 })
}

// link returns the graph of a domain, in which points without a share have no neighbors.
func link(ctx context.Context, d Domain, k int, angular bool) (classify.Graph, error) {
	weighted := rows.Positive(d.Shares)
	points, whole := rows.Take(d.Points, weighted), make(classify.Graph, len(d.Shares))
	if angular {
		points = space.Directions(points)
	}
	graph, err := classify.NewGraph(ctx, points, k)
	for q, linked := range graph {
		whole[weighted[q]] = rows.Pick(weighted, linked)
	}
	return whole, err
}

// Start returns the likely class shares at each target point before any plan, or nil.
func (g *Guide) Start() *mat.Dense {
	if g.votes == nil {
		return nil
	}
	return g.Field(mat.DenseCopyOf(g.votes))
}

// Field returns the likely class shares at each target point, from the shares in which
// the classes arrive there, which it changes.
func (g *Guide) Field(seeds *mat.Dense) *mat.Dense {
	blend := func(dst, other *mat.Dense, share float64) {
		dst.Scale(1-share, dst)
		floats.AddScaled(dst.RawMatrix().Data, share, other.RawMatrix().Data)
	}
	if g.votes != nil {
		blend(seeds, g.votes, votesShare)
	}
	field := g.graph.Smooth(seeds, g.target.Labels, graphShare)
	if g.means {
		blend(field, byMeans(g.target, seeds), meansShare)
	}
	return field
}
