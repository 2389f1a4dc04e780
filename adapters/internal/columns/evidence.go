package columns

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// binned returns the sixth of some values in which each lies, or −1 for NaN.
func binned(values []float64) []int {
	const count = 6
	sorted, bins := slices.Sorted(slices.Values(values)), make([]int, len(values))
	sorted = slices.DeleteFunc(sorted, math.IsNaN)
	for i, value := range values {
		below, _ := slices.BinarySearch(sorted, value)
		through, _ := slices.BinarySearch(sorted, math.Nextafter(value, math.Inf(1)))
		if bins[i] = -1; !math.IsNaN(value) {
			bins[i] = count * (below + through) / (2 * len(sorted))
		}
	}
	return bins
}

// share returns the part of a label's entropy that a grouping of the rows explains, or 0 if a G-test puts that down
// to chance. Rows count if neither of their numbers is negative.
func share(groups, label []int) float64 {
	var counts [3]map[[2]int]float64 // by group, by class and by both
	total := 0.0
	for k := range counts {
		counts[k] = map[[2]int]float64{}
	}
	for i, class := range label {
		if class >= 0 && groups[i] >= 0 {
			counts[0][[2]int{groups[i]}]++
			counts[1][[2]int{class}]++
			counts[2][[2]int{groups[i], class}]++
			total++
		}
	}
	var entropies [3]float64
	for k := range counts {
		var shares []float64
		for _, count := range counts[k] {
			shares = append(shares, count/total)
		}
		slices.Sort(shares) // So that the sum is always the same.
		entropies[k] = stat.Entropy(shares)
	}
	g, freedom := 2*total*(entropies[0]+entropies[1]-entropies[2]), float64((len(counts[0])-1)*(len(counts[1])-1))
	if !(g > freedom && freedom > 0) || mathext.GammaIncRegComp(freedom/2, g/2) > rare {
		return 0
	}
	return (g - freedom) / (2 * total * entropies[1])
}

// labelGroups returns the source's classes, or the bins of a label that is a number, or nil.
func (d decision) labelGroups() []int {
	switch {
	case d.Label == "":
		return nil
	case d.Asked.Regression || d.HasMeasuredLabel(d.source):
		return binned(d.source.Values(d.Label))
	}
	return d.Classes.Encode(d.source.Texts(d.Label))
}

// explained returns the part of the label that some of the source's columns would explain if they were independent,
// and those that explain any of it.
func (d decision) explained(columns []string) (part float64, telling []string) {
	for _, name := range columns {
		var groups []int
		if numeric, _ := isNumeric(name, d.source, d.source, false); numeric && d.Levels[name] == nil {
			groups = binned(d.source.Values(name))
		} else if cells := d.source.Cells(name); d.Levels[name] != nil || countRepeats(cells).distinct <= few {
			groups = collect(cells).Encode(cells)
		} else {
			continue
		}
		if own := share(groups, d.label); own > 0 {
			part, telling = part+own*(1-part), append(telling, name)
		}
	}
	return part, telling
}

// checkLost refuses a fit in which the features that are left explain little of the label beside those that the
// target lacks. A column that it never measured may be the label under another name, and one of text often is, so
// those count only if nothing else is left.
func (d decision) checkLost() error {
	const little = 0.25
	if d.label == nil || d.Asked.Features != nil {
		return nil
	}
	part, lost := d.explained(rows.Pick(d.Features, d.Lacking[transform.TargetSide]))
	unmeasured := rows.Pick(d.Features, d.unmeasured(transform.TargetSide))
	_, doubtful := d.explained(slices.Concat(unmeasured, d.reasons[wording.NotInTarget]))
	if lost == nil && doubtful == nil {
		return nil
	}
	left, _ := d.explained(rows.Pick(d.Features, d.Where(d.Compared)))
	if left > 0 && left >= little*part {
		return nil
	}
	err := fmt.Errorf("%w, or no values in it, for %s. Those tell %q, and the columns that are left hardly do",
		table.ErrNoColumn, cell.List(append(lost, doubtful...), 100), d.Label)
	if own := rows.Pick(d.Features, d.Lacking[transform.SourceSide]); own != nil {
		err = fmt.Errorf("%w. Only the target has %s", err, cell.List(own, 100))
	}
	return d.target.Fault("", -1, wording.Advise(err, wording.MatchNames))
}
