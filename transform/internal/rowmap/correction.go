package rowmap

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Correction returns an inverse map for a model that cannot be retrained. It makes the least change
// to a target point after which learners, trained on the source, clearly give it its inferred
// class. It takes the barycentric inverse in the data's units, which is the greatest change. It trains
// the learners only if a column has shifted.
//
// With poolRare, the rare levels of a category count as one in the test for a shift. Formats 1 to 3 lack that.
func Correction(p transport.Problem, probabilities *mat.Dense, barycentric Map, poolRare bool) Map {
	c := &correction{problem: p, probabilities: probabilities, barycentric: barycentric}
	c.shifts = make([]parallel.Memo[shift], max(len(p.TargetDomains.Domains), 1))
	if poolRare {
		c.leastRows = 5 // Cochran's rule
	}
	return c
}

type correction struct {
	problem       transport.Problem
	probabilities *mat.Dense
	barycentric   Map
	leastRows     float64

	learners parallel.Memo[classify.Learners]
	shifts   []parallel.Memo[shift] // by the target's domain
}

func (c *correction) Fitted(ctx context.Context) (*mat.Dense, error) {
	return c.New(ctx, c.problem.Pair.Target.Raw)
}

func (c *correction) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	farthest, err := c.barycentric.New(ctx, raw)
	if err != nil {
		return nil, err
	}
	classes, err := c.classesOf(ctx, raw)
	if err != nil {
		return nil, err
	}
	// Each step is a table of the points: as they are, with their columns matched, and at their barycenters.
	given, shifts := c.problem.TargetDomains.Undo(raw).Matrix, make([]shift, raw.Len())
	steps := [3]*mat.Dense{given, mat.DenseCopyOf(given), mat.DenseCopyOf(given)}
	for i := range shifts {
		shifts[i], err = c.shiftOf(ctx, raw, i)
		if err != nil {
			return nil, err
		}
		shifts[i].move(steps[1].RawRowView(i), steps[2].RawRowView(i), farthest.RawRowView(i))
	}
	if !slices.ContainsFunc(shifts, shift.any) {
		return steps[1], nil
	}
	learners, err := c.learners.Get(ctx, func() (classify.Learners, error) { return c.train(ctx) })
	if err != nil {
		return nil, err
	}
	units := c.problem.Pair.Source.Units(false)
	judge := func(candidates *mat.Dense, classes []int) [][2]float64 {
		return learners.Margins(units.OneHot(candidates), classes)
	}
	asIs, matched, most := judge(steps[0], classes), judge(steps[1], classes), judge(steps[2], classes)
	images := steps[2]
	for i, s := range shifts {
		switch {
		case s.covers(given.RawRowView(i)) && (!s.classes[classes[i]] || serves(asIs[i], most[i])):
			for _, k := range s.numbers {
				images.Set(i, k, given.At(i, k))
			}
		case serves(matched[i], most[i]):
			images.SetRow(i, steps[1].RawRowView(i))
		default:
			changeLevels(images.RawRowView(i), farthest.RawRowView(i), s.categories, most[i], func(point []float64) [2]float64 {
				return judge(mat.NewDense(1, len(point), point), classes[i:i+1])[0]
			})
		}
	}
	return images, parallel.Stopped(ctx)
}

// train returns learners of the source's labeled points, in their units.
func (c *correction) train(ctx context.Context) (classify.Learners, error) {
	const enough = 4000 // points
	source := c.problem.SourceDomains.Undo(c.problem.Pair.Source.Raw)
	labeled, known := source.Known()
	if !known {
		return classify.Learners{}, source.Fault(-1, -1, labels.ErrNone)
	}
	sample, units := labels.Draw(labeled, enough), c.problem.Pair.Source.Units(false)
	return classify.NewLearners(ctx, units.OneHot(sample.Matrix), sample.Labels, sample.Shares, c.problem.Classes.Count())
}

// serves reports whether both learners are right, by most of the margins that the barycenter gets.
// The user's model is another, and would err on a point that ours only just get right.
func serves(margins, most [2]float64) bool {
	const part = 0.75
	return margins[0] > part*max(most[0], 0) && margins[1] > part*max(most[1], 0)
}

// changeLevels is the last resort. While a learner errs on a point, it tries the barycenter's level of
// each category in turn, and keeps those that help both.
func changeLevels(point, barycenter []float64, categories []int, margins [2]float64, judge func([]float64) [2]float64) {
	for _, k := range categories {
		if min(margins[0], margins[1]) > 0 || point[k] == barycenter[k] {
			continue
		}
		own := point[k]
		point[k] = barycenter[k]
		if changed := judge(point); changed[0] > margins[0] && changed[1] > margins[1] {
			margins = changed
		} else {
			point[k] = own
		}
	}
}

// classesOf gives each point the inferred class of the nearest fitted one.
func (c *correction) classesOf(ctx context.Context, raw points.Set) ([]int, error) {
	target := c.problem.Pair.Target
	scaled, err := target.Scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	nearest, err := target.Nearest(ctx, scaled)
	if err != nil {
		return nil, err
	}
	return classify.Likeliest(rows.Take(c.probabilities, nearest)), nil
}

// source returns its points as the user's model saw them, with a class for each.
func (c *correction) source() points.Set {
	source := c.problem.SourceDomains.Undo(c.problem.Pair.Source.Raw)
	source.Labels = c.problem.Classes.Of
	return source
}

// shiftOf returns that of a point's domain.
func (c *correction) shiftOf(ctx context.Context, raw points.Set, i int) (shift, error) {
	domain := 0
	if len(c.shifts) > 1 {
		domain = raw.Domains[i]
	}
	return c.shifts[domain].Get(ctx, func() (shift, error) {
		target, inferred := c.problem.TargetDomains.Undo(c.problem.Pair.Target.Raw), classify.Likeliest(c.probabilities)
		if own := rows.Positive(ofClass(target.Shares, target.Domains, domain)); len(c.shifts) > 1 && own != nil {
			target, inferred = target.Subset(own), rows.Pick(inferred, own)
		} else if len(c.shifts) > 1 {
			target = c.problem.TargetDomains.Like(c.problem.Pair.Target.Raw, domain) // It was added after the fit.
		}
		classes, count := rows.Pick(inferred, target.Firsts()), c.problem.Classes.Count()
		return newShift(c.source().Merged(), target.Merged(), classes, count, c.problem.Pair.Coding, c.leastRows), nil
	})
}
