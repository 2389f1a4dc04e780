package plots

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// listed bounds the rows of a table on the page.
const listed = 12

// shift is how far one column of the source is from the target's, before and after the map.
type shift struct {
	Name                   string
	Source, Mapped, Target string // a typical value
	Before, After          float64
}

// shifts returns the columns that differ most, from samples of the fitted rows.
func shifts(ctx context.Context, adapter *adapters.OTARIAdapter) ([]shift, error) {
	const enough = 2000
	report, err := adapter.Report()
	if err != nil {
		return nil, err
	}
	x, y := adapter.Model().Samples()
	x, y = subset(x, first(shuffled(x), enough)), subset(y, first(shuffled(y), enough))
	images, err := adapter.Model().WithSpace(transform.DataSpace).TransformContext(ctx, x)
	if err != nil {
		return nil, err
	}
	var all []shift
	for k, name := range adapter.Features() {
		sorted := func(points mat.Matrix) []float64 { return slices.Sorted(slices.Values(mat.Col(nil, k, points))) }
		source, mapped, target := sorted(x.Points), sorted(images), sorted(y.Points)
		if levels := adapter.Levels(name); levels != nil && !slices.Contains(report.Uncompared, k) {
			all = append(all, levelShift(name, levels, source, mapped, target))
		} else if !slices.Contains(report.Uncompared, k) {
			all = append(all, numberShift(name, source, mapped, target))
		}
	}
	slices.SortStableFunc(all, func(a, b shift) int { return cmp.Compare(b.Before, a.Before) })
	return all[:min(len(all), listed)], nil
}

// numberShift compares sorted values by the earth mover's distance. Its unit is the mean distance
// between the source's and the target's when paired at random, so it is 1 if those do not overlap.
func numberShift(name string, source, mapped, target []float64) shift {
	const points = 50
	quantiles := func(sorted []float64) (q []float64) {
		for k := range points {
			q = append(q, stat.Quantile((float64(k)+0.5)/points, stat.Empirical, sorted, nil))
		}
		return q
	}
	wanted, unit := quantiles(target), 0.0
	for _, a := range quantiles(source) {
		for _, b := range wanted {
			unit += math.Abs(a-b) / points
		}
	}
	gap := func(values []float64) float64 {
		if unit == 0 {
			return 0
		}
		return min(floats.Distance(quantiles(values), wanted, 1)/unit, 1)
	}
	describe := func(values []float64) string {
		mean, deviation := space.Moments(mat.NewDense(len(values), 1, values), space.Equal(len(values)))
		return fmt.Sprintf("%s ± %s", rounded(mean[0]), rounded(deviation[0]))
	}
	return shift{name, describe(source), describe(mapped), describe(target), gap(source), gap(mapped)}
}

// rounded gives three digits, or more to spare an exponent.
func rounded(value float64) string {
	if size := math.Abs(value); size >= 999.5 && size < 1e7 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

// levelShift compares levels by the part of the rows that would have to change theirs. It
// describes the one whose share differs most.
func levelShift(name string, levels []string, source, mapped, target []float64) shift {
	names := append([]string{"missing"}, levels...)
	sharesOf := func(codes []float64) []float64 {
		shares := make([]float64, len(names))
		for _, code := range codes {
			shares[int(code)-transform.MissingLevel] += 1 / float64(len(codes))
		}
		return shares
	}
	before, after, wanted := sharesOf(source), sharesOf(mapped), sharesOf(target)
	most := floats.MaxIdx(floats.SubTo(make([]float64, len(names)), wanted, before))
	describe := func(shares []float64) string { return fmt.Sprintf("%.0f%% %s", 100*shares[most], shorten(names[most])) }
	return shift{name, describe(before), describe(after), describe(wanted), floats.Distance(before, wanted, 1) / 2, floats.Distance(after, wanted, 1) / 2}
}

// share is a class's part of each table.
type share struct {
	Name           string
	Source, Target float64
}

// shares returns the classes whose shares differ most.
func shares(v transform.Verdict, classes []string) (all []share) {
	for class, part := range v.SourceShares {
		all = append(all, share{classes[class], part, v.TargetShares[class]})
	}
	slices.SortStableFunc(all, func(a, b share) int { return cmp.Compare(math.Abs(b.Source-b.Target), math.Abs(a.Source-a.Target)) })
	return all[:min(len(all), listed)]
}

// doubts is the table of doubtful rows.
type doubts struct {
	Header []string
	Rows   [][]string
}

// doubts shows the kept columns too, if the frame is as long as the fitted target. Any other could identify a person.
func (p Page) doubts(v transform.Verdict, adapter *adapters.OTARIAdapter, target dataframe.DataFrame) doubts {
	d := doubts{Header: []string{"row", "likeliest class", "probability"}}
	shown := rows.Where(target.Names(), cell.NewColumns(adapter.Config().Keep...).Has)
	if report, _ := adapter.Report(); target.Nrow() != report.TargetRows {
		shown = nil
	}
	d.Header = append(d.Header, rows.Pick(target.Names(), shown)...)
	for _, doubt := range v.Doubtful {
		number := doubt.Row + 1
		if doubt.Row < len(p.Rows) {
			number = p.Rows[doubt.Row]
		}
		row := []string{strconv.Itoa(number), adapter.Classes()[doubt.Class], fmt.Sprintf("%.0f%%", 100*doubt.Probability)}
		for _, k := range shown {
			row = append(row, shorten(cell.Text(target.Elem(doubt.Row, k))))
		}
		d.Rows = append(d.Rows, row)
	}
	return d
}
