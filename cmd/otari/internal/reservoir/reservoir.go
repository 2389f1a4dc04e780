// Package reservoir samples a table that is read a batch at a time.
package reservoir

import (
	"math/rand/v2"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
)

// Reservoir holds a sample of the rows that pass by, in their order. It is random, but always the same.
type Reservoir struct {
	size    int
	columns *cell.Names // those to keep
	random  *rand.Rand
	tickets []float64 // of the rows; the lowest stay
	frame   dataframe.DataFrame
}

// New returns one for so many rows of some columns.
func New(size int, columns []string) *Reservoir {
	return &Reservoir{size: size, columns: cell.NewColumns(columns...), random: rand.New(rand.NewPCG(1, 1))}
}

// Size returns the most rows that it holds.
func (r *Reservoir) Size() int { return r.size }

// Frame returns the sample.
func (r *Reservoir) Frame() dataframe.DataFrame { return r.frame }

// Add offers it the next rows.
func (r *Reservoir) Add(frame dataframe.DataFrame) {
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
