// Package reservoir samples a table that is read a batch at a time.
package reservoir

import (
	"math/rand/v2"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
)

// Place is where a row is in its file: its Number among the data rows, from 1, its Line, and any Part of a folder.
type Place struct {
	Number, Line int
	Part         string
}

// Reservoir holds a sample of the rows that pass by, in their order. It is random, but always the same.
type Reservoir struct {
	size    int
	favors  *Favors
	random  *rand.Rand
	batches []batch
}

// batch is rows that may yet stay.
type batch struct {
	frame   dataframe.DataFrame
	entries []entry
}

type entry struct {
	Place
	ticket float64 // The lowest stay.
	traits
}

// New returns one for so many rows, and for any more that are favored. The favors may be nil.
func New(size int, favors *Favors) *Reservoir {
	return &Reservoir{size: size, favors: favors, random: rand.New(rand.NewPCG(1, 1))}
}

// Size returns that which it was made with.
func (r *Reservoir) Size() int { return r.size }

// Add offers it the next rows.
func (r *Reservoir) Add(frame dataframe.DataFrame, places []Place) {
	entries := make([]entry, len(places))
	for i, place := range places {
		entries[i] = entry{Place: place, ticket: r.random.Float64()}
	}
	if r.favors != nil {
		r.favors.describe(entries, frame)
	}
	r.batches = append(r.batches, batch{frame, entries})
	r.prune(0.75) // Copying a batch takes time, so that waits until it frees a quarter.
}

// Sample returns the rows that have stayed, and their places.
func (r *Reservoir) Sample() (dataframe.DataFrame, []Place) {
	r.prune(1)
	var places []Place
	for _, b := range r.batches {
		for _, e := range b.entries {
			places = append(places, e.Place)
		}
	}
	if places == nil {
		return dataframe.DataFrame{}, nil
	}
	return join(r.batches), places
}

// prune drops the rows that can no longer stay, from each batch of which less than a part is left.
func (r *Reservoir) prune(part float64) {
	var tickets []float64
	for _, b := range r.batches {
		for _, e := range b.entries {
			tickets = append(tickets, e.ticket)
		}
	}
	if len(tickets) <= r.size {
		return
	}
	bound, favored := rows.Select(tickets, r.size-1), func(entry) bool { return false }
	if r.favors != nil {
		favored = r.favors.among(r.batches, r.size)
	}
	for k, b := range r.batches {
		kept := rows.Where(b.entries, func(e entry) bool { return e.ticket <= bound || favored(e) })
		if kept == nil {
			r.batches[k] = batch{}
		} else if float64(len(kept)) < part*float64(len(b.entries)) {
			r.batches[k] = batch{cell.Subset(b.frame, kept), rows.Pick(b.entries, kept)}
		}
	}
	r.batches = slices.DeleteFunc(r.batches, func(b batch) bool { return b.entries == nil })
}

// join returns the rows of some batches, a column at a time.
func join(batches []batch) dataframe.DataFrame {
	first := batches[0].frame
	columns := cell.Series(first)
	for _, b := range batches[1:] {
		for k, more := range cell.Series(b.frame) {
			columns[k].Append(more)
		}
	}
	frame, _ := cell.Frame(columns) // They are of one length.
	return frame
}
