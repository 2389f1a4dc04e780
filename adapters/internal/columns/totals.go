package columns

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
)

// Tally sums up a column's data, over all the batches in which a table is read. The zero value is ready to use.
type Tally struct {
	count             int
	sum, low, high    float64
	sumAtLastSubtotal float64
}

// Tallied is the next rows of a column. It may lack either the Cells or the Values.
type Tallied struct {
	*Tally
	Cells  []string
	Values []float64
}

func (c Tallied) add(from, to int) {
	if c.Values == nil {
		return
	}
	t := *c.Tally
	for _, value := range c.Values[from:to] {
		if !(value >= t.low && value <= t.high) || t.count == 0 {
			if math.IsNaN(value) {
				continue
			} else if t.count == 0 {
				t.low, t.high = value, value
			}
			t.low, t.high = min(t.low, value), max(t.high, value)
		}
		t.count, t.sum = t.count+1, t.sum+value
	}
	*c.Tally = t
}

// What people write beside their sums: anywhere in a table, and in the rows below it.
var (
	totalTitle  = regexp.MustCompile(`(?i)\b(sub)?total[se]?\b`)
	footerTitle = regexp.MustCompile(`(?i)^\s*((grand )?total[se]?|sum|summe|gesamt|mean|average|avg|median|` +
		`sd|st(an)?d(ard)?\.? ?(dev|deviation)?|min|max|minimum|maximum|count):?\s*$`)
)

// titles marks the rows that have a title. That of a footer is no level, so it does not recur.
func titles(columns []Tallied, count int) (totals, footer []bool) {
	const longestFooter = 8
	totals, footer = make([]bool, count), make([]bool, count)
	for _, c := range columns {
		for i, text := range c.Cells {
			if c.Values != nil && !math.IsNaN(c.Values[i]) {
				continue
			}
			if strings.Contains(text, "otal") || strings.Contains(text, "OTAL") {
				totals[i] = totals[i] || totalTitle.MatchString(text)
			}
			if i >= count-longestFooter && footerTitle.MatchString(text) && slices.Index(c.Cells, text) == i {
				footer[i] = true
			}
		}
	}
	return totals, footer
}

// Totals marks those of so many rows that sum up the others, as spreadsheets add them: a subtotal, or a row below
// the data. Only the last of the data can do without a title.
func Totals(columns []Tallied, count int) []bool {
	totals, footer := titles(columns, count)
	end := count
	for end > 0 && footer[end-1] {
		end--
	}
	marked, added := make([]bool, count), 0
	addUpTo := func(i int) {
		parallel.All(parallel.Workers(len(columns)), len(columns), func(_, k int) { columns[k].add(added, i) })
		added = i
	}
	for i := range count {
		if !totals[i] && i < end-1 {
			continue
		}
		addUpTo(i)
		marked[i] = sumsUp(columns, i, totals[i], i >= end) || i >= end && i > 0 && marked[i-1]
		if marked[i] {
			added++
			for _, c := range columns {
				c.sumAtLastSubtotal = c.sum
			}
		}
	}
	addUpTo(count)
	return marked
}

// sumsUp reports whether row i has the sums of the rows above it or, in a footer, their means. Some columns may hold
// something else, so half of them will do. A sum within its column's range proves nothing.
func sumsUp(columns []Tallied, i int, titled, footer bool) bool {
	const rounding = 5e-3
	// Without a title more cells have to add up, since a few small numbers do so by chance, and a sum has to be several
	// times the largest, since each value of a doubling series is about the sum of those before it.
	enough, times := 12, 2.5
	if titled || footer {
		enough, times = 4, 0
	}
	var tried, matches, cells int
	for _, c := range columns {
		if c.Values == nil || math.IsNaN(c.Values[i]) || c.low == c.high && (c.count < 2 || c.sum == 0) {
			continue
		}
		value := c.Values[i]
		stands := func(sum float64) bool {
			return (sum < c.low || sum > c.high) && math.Abs(sum) > times*max(-c.low, c.high)
		}
		isSum := func(sum float64) bool { return math.Abs(value-sum) <= rounding*math.Abs(sum) && stands(value) }
		isMean := c.low < c.high && math.Abs(value-c.sum/float64(c.count)) <= rounding*(c.high-c.low)
		switch {
		case footer && isSum(c.sum):
			return true
		case isSum(c.sum), titled && isSum(c.sum-c.sumAtLastSubtotal), footer && isMean:
			tried, matches, cells = tried+1, matches+1, cells+c.count
		case footer || stands(c.sum):
			tried++
		}
	}
	return 2*matches >= tried && cells >= enough
}

// WithoutTotals returns a table less its Totals, and a finding if it had any.
func WithoutTotals(t *table.Table) (*table.Table, []wording.Finding) {
	count, all := t.Frame.Nrow(), make([]Tallied, len(t.Names))
	parallel.All(parallel.Workers(len(all)), len(all), func(_, k int) {
		all[k].Tally = &Tally{}
		if t.Types[k] == series.String {
			all[k].Cells = t.Texts(t.Names[k])
		} else if t.Has(t.Names[k]) {
			all[k].Values = t.Values(t.Names[k])
		}
	})
	marked, found := Totals(all, count), wording.Finding{Kind: wording.SourceTotals}
	for i, total := range marked {
		if total {
			found.Numbers = append(found.Numbers, float64(i+1))
		}
	}
	if found.Numbers == nil {
		return t, nil
	}
	if t.Name == table.Target {
		found.Kind = wording.TargetTotals
	}
	return t.Subset(rows.Where(marked, func(total bool) bool { return !total })), []wording.Finding{found}
}
