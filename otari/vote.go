package otari

import (
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// ballot is a column of a mapper's values that is voted on.
type ballot struct {
	column  int
	values  []float64 // distinct, in order
	choices []int     // the position among those of each target point that has weight
}

// Voting returns a mapper that takes the given columns for categories. There it gives
// the value that receives most of a point's mass, or the least of those that tie, in place
// of the average. Its time and memory do not depend on the number of categories.
func (m *Mapper) Voting(columns []int) (*Mapper, error) {
	voting, width := *m, len(m.low)
	voting.ballots, voting.spare = nil, new(sync.Pool)
	for _, c := range columns {
		if c < 0 || c >= width {
			return nil, &InputError{Input: "values", Row: -1, Column: -1, Err: fmt.Errorf("%w: there is no column %d among %d", ErrShape, c, width)}
		}
		b := ballot{column: c, choices: make([]int, len(m.values)/width)}
		for j := range b.choices {
			b.values = append(b.values, m.values[j*width+c])
		}
		slices.Sort(b.values)
		b.values = slices.Compact(b.values)
		for j := range b.choices {
			b.choices[j], _ = slices.BinarySearch(b.values, m.values[j*width+c])
		}
		voting.ballots = append(voting.ballots, b)
	}
	return &voting, nil
}

// winner returns the value with most of the shares. The tally is scratch space of their length.
// The shares are of the given targets, of which nil means all.
func (b ballot) winner(shares []float64, targets []int32, tally []float64) float64 {
	const tie = 1e-6 // so that rounding does not decide
	tally = tally[:len(b.values)]
	clear(tally)
	for j, share := range shares {
		if targets != nil {
			j = int(targets[j])
		}
		tally[b.choices[j]] += share
	}
	enough := floats.Max(tally) - tie
	return b.values[max(slices.IndexFunc(tally, func(votes float64) bool { return votes >= enough }), 0)]
}
