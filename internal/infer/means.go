package infer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/classify"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// byMeans returns class shares for the domain's points from the angles between them
// and the means of the classes that the given shares define, about the domain's
// mean. Each point is left out of the means that judge it.
func byMeans(d Domain, shares *mat.Dense) *mat.Dense {
	_, count := shares.Dims()
	weighted := rows.Positive(d.Shares)
	p := space.Directions(rows.Take(d.Points, weighted))
	sums, squares := mat.NewDense(count, p.RawMatrix().Cols, nil), make([]float64, count)
	for k, j := range weighted {
		for c, share := range shares.RawRowView(j) {
			floats.AddScaled(sums.RawRowView(c), share, p.RawRowView(k))
		}
	}
	for c := range squares {
		squares[c] = kernel.Inner(sums.RawRowView(c), sums.RawRowView(c))
	}
	result, cosines := mat.DenseCopyOf(shares), make([]float64, 0, len(weighted)*count)
	for k, j := range weighted {
		own := kernel.Inner(p.RawRowView(k), p.RawRowView(k))
		for c, share := range shares.RawRowView(j) {
			inner := kernel.Inner(p.RawRowView(k), sums.RawRowView(c))
			cosines = append(cosines, (inner-share*own)/math.Sqrt(max(squares[c]-2*share*inner+share*share*own, 1e-9)))
		}
	}
	sharpness := 2 / max(stat.PopStdDev(cosines, nil), 1e-9)
	for k, j := range weighted {
		row := floats.ScaleTo(result.RawRowView(j), sharpness, cosines[k*count:][:count])
		total := floats.LogSumExp(row)
		for c := range row {
			row[c] = math.Exp(row[c] - total)
		}
	}
	return result
}

// meanSeparation is like Separation, for the nearest class mean.
func meanSeparation(d Domain, count int) float64 {
	labeled := d.labeled()
	shares, right := byMeans(d, classify.Indicators(d.Labels, count)), 0.0
	for _, i := range labeled {
		if floats.MaxIdx(shares.RawRowView(i)) == d.Labels[i] {
			right += 100 / float64(len(labeled))
		}
	}
	return right
}
