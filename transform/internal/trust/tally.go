package main

import (
	"fmt"
	"log"
	"math"

	"github.com/go-otari/otari/transform"
)

// tally holds verdicts, and the scores that they estimated.
type tally []outcome

type outcome struct {
	transform.Verdict
	with, gain float64
}

// add fits a task, and returns the model.
func (t *tally) add(k task, config transform.Config) *transform.Model {
	model := transform.NewModel(config)
	with := k.scoreNearest(must(model.FitTransformContext(ctx, k.source, k.target)), must(model.TransformTarget(k.target.Points)))
	o := outcome{must(model.Verdict(ctx, nil, nil)), with, with - k.scoreNearest(k.source.Points, k.target.Points)}
	if *t = append(*t, o); *verbose {
		log.Printf("%s scores %.0f, a change of %+.1f. %s", k.name, o.with, o.gain, o.Summary)
	}
	return model
}

var figureNames = []string{
	"Harmed tasks that are called harmful", "Tasks that gain but are called harmful", "Sure verdicts that have the right sign",
	"Changes that are within the margin", "Mean error of the estimated accuracy",
}

func (t tally) figures() []string {
	count := func(among, holds func(outcome) bool) string {
		var some, all int
		for _, o := range t {
			if among(o) {
				if all++; holds(o) {
					some++
				}
			}
		}
		return fmt.Sprintf("%d of %d", some, all)
	}
	harmful, off := func(o outcome) bool { return o.Harmful }, 0.0
	for _, o := range t {
		off += math.Abs(o.Accuracy-o.with) / float64(len(t))
	}
	return []string{
		count(func(o outcome) bool { return o.gain < -3 }, harmful),
		count(func(o outcome) bool { return o.gain > 0 }, harmful),
		count(func(o outcome) bool { return o.Sure }, func(o outcome) bool { return o.Helpful == (o.gain > 0) }),
		count(func(outcome) bool { return true }, func(o outcome) bool { return math.Abs(o.Accuracy-o.AccuracyWithout-o.gain) <= o.Margin }),
		fmt.Sprintf("%.1f", off),
	}
}
