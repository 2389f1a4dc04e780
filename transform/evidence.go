package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/neighbors"
)

// byMeans returns class shares for the domain's points from the angles between them
// and the means of the classes that the given shares define, about the domain's
// mean. Each point is left out of the means that judge it.
func (d *domain) byMeans(shares *mat.Dense) *mat.Dense {
	_, count := shares.Dims()
	p := d.scaled.subset(d.rows)
	p.keepDirections()
	sums, squares := mat.NewDense(count, p.dim, nil), make([]float64, count)
	for k, j := range d.rows {
		for c, share := range shares.RawRowView(j) {
			floats.AddScaled(sums.RawRowView(c), share, p.row(k))
		}
	}
	for c := range squares {
		squares[c] = kernel.Inner(sums.RawRowView(c), sums.RawRowView(c))
	}
	result, cosines := mat.DenseCopyOf(shares), make([]float64, 0, p.count*count)
	for k, j := range d.rows {
		own := kernel.Inner(p.row(k), p.row(k))
		for c, share := range shares.RawRowView(j) {
			inner := kernel.Inner(p.row(k), sums.RawRowView(c))
			cosines = append(cosines, (inner-share*own)/math.Sqrt(max(squares[c]-2*share*inner+share*share*own, 1e-9)))
		}
	}
	sharpness := 2 / max(stat.PopStdDev(cosines, nil), 1e-9)
	for k, j := range d.rows {
		row := floats.ScaleTo(result.RawRowView(j), sharpness, cosines[k*count:][:count])
		total := floats.LogSumExp(row)
		for c := range row {
			row[c] = math.Exp(row[c] - total)
		}
	}
	return result
}

// meanSeparation is like separation, for the nearest class mean.
func (d *domain) meanSeparation(count int) float64 {
	rows := slices.DeleteFunc(slices.Clone(d.rows), func(i int) bool { return d.raw.labels[i] < 0 })
	shares, right := d.byMeans(indicators(d.raw.labels, count)), 0.0
	for _, i := range rows {
		if floats.MaxIdx(shares.RawRowView(i)) == d.raw.labels[i] {
			right += 100 / float64(len(rows))
		}
	}
	return right
}

// overlap returns how often a target point's nearest neighbor, among equally many
// of both domains, is from the source. It is about ½ if nothing has shifted.
func (f *fit) overlap(ctx context.Context) (float64, error) {
	if f.source.origin != nil {
		return 0, nil
	}
	size := min(len(f.source.rows), len(f.target.rows), 1000)
	x, y := f.source.scaled.subset(thin(f.source.rows, size)), f.target.scaled.subset(thin(f.target.rows, size))
	crossed := make([]float64, size)
	err := neighbors.NewIndex(slices.Concat(x.data, y.data), x.dim).Each(ctx, y.data, func(j int, distances []float64) {
		distances[size+j] = math.Inf(1)
		if source, target := floats.Min(distances[:size]), floats.Min(distances[size:]); source < target {
			crossed[j] = 1
		} else if source == target {
			crossed[j] = 0.5
		}
	})
	return stat.Mean(crossed, nil), err
}

// directVotes returns the classes of each target point's nearest source points, or
// nil if the domains overlap too little for that to mean anything. Unless the class
// shares are given, it estimates them from the votes.
func (f *fit) directVotes(ctx context.Context) (*mat.Dense, error) {
	const voters, enough = 5, 0.35
	overlap, err := f.overlap(ctx)
	if err != nil || overlap < enough {
		f.note("no direct votes, and no estimate of class shares: the domains overlap by %.2f, where 0.5 is no shift", overlap)
		return nil, err
	}
	x, y, count := f.source.scaled.subset(f.source.rows), f.target.scaled, f.term.count()
	votes := mat.NewDense(y.count, count, nil)
	err = neighbors.NewIndex(x.data, x.dim).Each(ctx, y.data, func(j int, distances []float64) {
		row := votes.RawRowView(j)
		for rank, k := range neighbors.Least(distances, voters) {
			row[f.term.classes[f.source.rows[k]]] += 1 / float64(1+rank)
		}
		floats.Scale(1/floats.Sum(row), row)
	})
	if err != nil {
		return nil, err
	}
	f.note("direct votes of the nearest source rows: the domains overlap by %.2f, where 0.5 is no shift", overlap)
	if f.config.ClassShares != nil {
		return votes, nil
	}
	shares := make([]float64, count)
	for _, j := range f.target.rows {
		shares[floats.MaxIdx(votes.RawRowView(j))] += f.target.shares[j]
	}
	for c, mass := range f.term.mass {
		shares[c] = max(shares[c], mass/20)
	}
	f.note("class shares estimated from those votes: %.2f", shares)
	return votes, f.term.setShares(shares)
}

// costSpread measures the doubly centered costs on a sample of the pairs. The
// deviation is capped by a multiple of the median one, so outliers do not set it.
func (f *fit) costSpread() (deviation, span float64) {
	const enough = 400
	x, y := f.source.scaled.subset(thin(f.source.rows, enough)), f.target.scaled.subset(thin(f.target.rows, enough))
	costs := mat.NewDense(x.count, y.count, nil)
	values := costs.RawMatrix().Data
	f.between(&cloud{points: x}, &cloud{points: y}).Rows(values, 0)
	columnMeans := make([]float64, y.count)
	for i := range x.count {
		row := costs.RawRowView(i)
		floats.AddConst(-stat.Mean(row, nil), row)
		floats.AddScaled(columnMeans, 1/float64(x.count), row)
	}
	for i := range x.count {
		floats.Sub(costs.RawRowView(i), columnMeans)
	}
	slices.Sort(values)
	if span = values[len(values)-1] - values[0]; !(span > 0 && span < math.Inf(1)) {
		return 1, 1 // Any scale will do, or the solver will name the invalid cost.
	}
	deviation = floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
	if quartiles := values[len(values)*3/4] - values[len(values)/4]; quartiles > 0 {
		deviation = min(deviation, 3*quartiles)
	}
	return deviation, span
}
