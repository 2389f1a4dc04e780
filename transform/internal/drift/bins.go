package drift

import (
	"cmp"
	"math"
	"slices"
)

// Bin is a part of a column's range, with its shares of the fitted rows and of the new ones. Package transform's
// describes its fields.
type Bin struct{ Value, Fitted, Batch float64 }

// bins returns a histogram of both columns.
func (p pair) bins() (bins []Bin) {
	const most = 16
	old, now := p.fitted, p.fresh
	if old.values == nil {
		old.values, old.shares = now.values[:1], []float64{0}
	} else if now.values == nil {
		now.values, now.shares = old.values[:1], []float64{0}
	}
	steps := merge(old, now, p.category)
	if p.category && len(steps) > most {
		slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(b.fitted+b.fresh, a.fitted+a.fresh) })
		steps = steps[:most]
	}
	low, high := min(old.quantile(0.005), now.quantile(0.005)), max(old.quantile(0.995), now.quantile(0.995))
	width := cmp.Or(high-low, 1) / most
	for at := range min(len(steps), most) {
		if bins = append(bins, Bin{Value: steps[at].value}); len(steps) > most {
			bins[at].Value = low + width*(float64(at)+0.5)
		}
	}
	for at, s := range steps {
		if len(steps) > most {
			at = int(min(max((s.value-low)/width, 0), most-1))
		}
		bins[at].Fitted += s.fitted * (1 - old.gaps)
		bins[at].Batch += s.fresh * (1 - now.gaps)
	}
	if old.gaps+now.gaps > 0 {
		bins = append(bins, Bin{math.NaN(), old.gaps, now.gaps})
	}
	return bins
}
