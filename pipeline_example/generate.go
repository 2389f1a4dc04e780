package main

import (
	"math"
	"math/rand/v2"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// generate returns three classes in the plane, and the same classes turned and
// shifted. In each domain one row in ten is an outlier.
func generate() (source, target dataframe.DataFrame) {
	random := rand.New(rand.NewPCG(1, 2))
	return domain(random, 0, 0), domain(random, 0.3, 4)
}

func domain(random *rand.Rand, turn, shift float64) dataframe.DataFrame {
	const rows = 600
	x, y, labels := make([]float64, rows), make([]float64, rows), make([]string, rows)
	for i := range rows {
		class, spread := i%3, 0.8
		if i%10 == 0 {
			spread = 6
		}
		angle := turn + 2*math.Pi*float64(class)/3
		x[i] = shift + 2.5*math.Cos(angle) + spread*random.NormFloat64()
		y[i] = shift + 2.5*math.Sin(angle) + spread*random.NormFloat64()
		labels[i] = []string{"a", "b", "c"}[class]
	}
	return dataframe.New(series.New(x, series.Float, "x"), series.New(y, series.Float, "y"), series.New(labels, series.String, "label"))
}
