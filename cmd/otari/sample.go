package main

import (
	"math/rand/v2"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
)

// sampleSize is the most rows of a table that are checked for drift, if they are narrow enough.
const sampleSize = 4000

// reservoir holds a sample of the rows that pass by, in their order. It is random, but always the same.
type reservoir struct {
	size    int
	columns *cell.Names // those to keep
	random  *rand.Rand
	tickets []float64 // of the rows; the lowest stay
	frame   dataframe.DataFrame
}

// newReservoir returns one for the columns that a check reads, and some others.
func newReservoir(adapter *adapters.OTARIAdapter, others ...string) *reservoir {
	config, features := adapter.Config(), adapter.Features()
	columns := slices.Concat(features, others, []string{config.Weight, config.Domain})
	return &reservoir{
		size:    min(flags.BatchRows(len(features)), sampleSize),
		columns: cell.NewColumns(columns...),
		random:  rand.New(rand.NewPCG(1, 1)),
	}
}

func (r *reservoir) add(frame dataframe.DataFrame) {
	bound, drawn := 1.0, make([]float64, frame.Nrow())
	if len(r.tickets) == r.size {
		bound = slices.Max(r.tickets)
	}
	for i := range drawn {
		drawn[i] = r.random.Float64()
	}
	chosen := rows.Where(drawn, func(ticket float64) bool { return ticket < bound })
	if chosen == nil {
		return
	}
	frame = frame.Select(rows.Where(frame.Names(), func(name string) bool { return name != "" && r.columns.Has(name) }))
	if frame = frame.Subset(chosen); r.tickets != nil {
		frame = r.frame.RBind(frame)
	}
	r.frame, r.tickets = frame, append(r.tickets, rows.Pick(drawn, chosen)...)
	if len(r.tickets) > r.size {
		kept := slices.Sorted(slices.Values(rows.Least(nil, r.tickets, r.size)))
		r.frame, r.tickets = r.frame.Subset(kept), rows.Pick(r.tickets, kept)
	}
}
