package transform

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// opinion holds the classes that inference finds on a sample of the two domains.
type opinion struct {
	inference
	problem                // of the sample
	sampled      []int     // the target's rows in it
	sourceShares []float64 // of the classes, in the whole source
}

// newOpinion samples about the given numbers of points. Known class shares may be nil.
func newOpinion(ctx context.Context, g *geometry, sources, targets int, shares []float64) (o *opinion, err error) {
	x, y := g.source, g.target
	labeled := slices.DeleteFunc(slices.Clone(x.rows), func(i int) bool { return x.raw.labels == nil || x.raw.labels[i] < 0 })
	if len(labeled) == 0 {
		return nil, x.raw.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
	}
	o = &opinion{sampled: sampleByClass(y.rows, y.raw.labels, targets)}
	if o.geometry, err = g.inCommon(x.subset(sampleByClass(labeled, x.raw.labels, sources)), y.subset(o.sampled)); err != nil {
		return nil, err
	}
	count, classes := slices.Max(x.raw.labels)+1, o.source.raw.labels
	o.sourceShares = classify.Masses(rows.Pick(x.raw.labels, labeled), rows.Pick(x.shares, labeled), count)
	floats.Scale(1/rows.Sum(o.sourceShares), o.sourceShares)
	if o.term = (classTerm{classes: classes, mass: classify.Masses(classes, o.source.shares, count)}); shares != nil {
		if o.term, err = o.term.withShares(shares); err != nil {
			return nil, err
		}
	}
	o.inference, err = inferClasses(ctx, o.problem)
	return o, err
}

// sampleByClass returns about the given number of some rows. It adds a few of each class, so
// that no small one is lost. The classes may be nil.
func sampleByClass(among, classes []int, size int) []int {
	const few = 20
	chosen, seen := rows.Pick(among, rows.Sample(len(among), size)), map[int]int{}
	if classes == nil {
		return chosen
	}
	for _, i := range chosen {
		seen[classes[i]]++
	}
	var added []int
	for _, i := range among {
		if _, found := slices.BinarySearch(chosen, i); !found && classes[i] >= 0 && seen[classes[i]] < few {
			added = append(added, i)
			seen[classes[i]]++
		}
	}
	return slices.Sorted(slices.Values(append(added, chosen...)))
}

// subset returns the domain of some rows that have a share. It is not yet scaled.
func (d *domain) subset(chosen []int) *domain {
	raw := d.raw.subset(chosen)
	raw.weights = rows.Pick(d.shares, chosen)
	part, _ := newDomain(raw) // Shares are valid weights.
	return part
}
