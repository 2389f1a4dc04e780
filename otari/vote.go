package otari

import (
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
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

// tie is the share within which votes count as equal, so that rounding does not decide.
const tie = 1e-6

// count returns the value with most of the shares, which are of the given targets, and its lead over
// the next. The tally is scratch space.
func (b ballot) count(shares []float64, targets []int32, tally []float64) (winner, lead float64) {
	tally = tally[:len(b.values)]
	clear(tally)
	for k, share := range shares {
		tally[b.choices[targets[k]]] += share
	}
	enough := floats.Max(tally) - tie
	first := max(slices.IndexFunc(tally, func(votes float64) bool { return votes >= enough }), 0)
	lead, tally[first] = tally[first], 0
	return b.values[first], lead - floats.Max(tally)
}

// voters holds the shares of one row that take part in a count. It serves one goroutine.
type voters struct {
	shares, tally []float64
	targets       []int32
}

// vote sets the winner of each ballot. The heavy shares are few, and decide most. The target function
// gives the point that a share goes to.
func (v *voters) vote(winners []float64, ballots []ballot, shares []float64, target func(k int) int) {
	const heavy = 1e-4
	rest := v.gather(shares, heavy, target)
	for b, ballot := range ballots {
		v.tally = rows.Resize(v.tally, len(ballot.values))
		winner, lead := ballot.count(v.shares, v.targets, v.tally)
		if rest > 0 && !(lead > rest+2*tie) {
			rest = v.gather(shares, 0, target)
			winner, _ = ballot.count(v.shares, v.targets, v.tally)
		}
		winners[b] = winner
	}
}

// gather takes the shares above the least, and returns the sum of the others.
func (v *voters) gather(shares []float64, least float64, target func(k int) int) (rest float64) {
	v.shares, v.targets = v.shares[:0], v.targets[:0]
	for k, share := range shares {
		if share > least {
			v.shares, v.targets = append(v.shares, share), append(v.targets, int32(target(k)))
		} else {
			rest += share
		}
	}
	return rest
}
