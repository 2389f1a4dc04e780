package adapters_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/trees"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/transform"
)

// reads counts six genes in two kinds of cell, as an instrument of some depth does.
func reads(seed uint64, depth float64) dataframe.DataFrame {
	random, columns := rand.NewPCG(seed, 0), make([][]float64, 7)
	for row := range 400 {
		for gene := range 6 {
			mean := depth * []float64{0.2, 1.5}[(row+gene)%2]
			columns[gene] = append(columns[gene], distuv.Poisson{Lambda: mean, Src: random}.Rand())
		}
		columns[6] = append(columns[6], float64(row%2))
	}
	frame := dataframe.New(series.New(columns[6], series.Int, "kind"))
	for gene := range 6 {
		frame = frame.Mutate(series.New(columns[gene], series.Float, fmt.Sprint("gene", gene)))
	}
	return frame
}

// scoreTree trains golearn's CART on one frame, and returns its accuracy on another.
func scoreTree(adapter *adapters.OTARIAdapter, train, test dataframe.DataFrame) float64 {
	trainGrid, err := adapter.Instances(train)
	if err != nil {
		log.Fatal(err)
	}
	testGrid, err := adapter.Instances(test)
	if err != nil {
		log.Fatal(err)
	}
	tree := trees.NewDecisionTreeClassifier("gini", 5, []int64{0, 1})
	if err := tree.Fit(trainGrid); err != nil {
		log.Fatal(err)
	}
	accuracy, err := tree.Evaluate(testGrid)
	if err != nil {
		log.Fatal(err)
	}
	return 100 * accuracy
}

// A tree that is trained on averages learns thresholds that no count obeys. By default, Refine
// gives it rows like the target's.
func ExampleOTARIAdapter_tree() {
	lab, field := reads(1, 8), reads(2, 1)
	for _, how := range []transform.Map{transform.Barycentric, transform.AutoMap} {
		adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "kind", Map: how, Grid: adapters.CodedClass})
		mapped, err := adapter.FitTransform(lab, field)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v map: from %.0f%% to %.0f%%\n", how, scoreTree(adapter, lab, field), scoreTree(adapter, mapped, field))
	}
	// Output:
	// barycentric map: from 58% to 88%
	// auto map: from 58% to 96%
}

// The lab's tree cannot be retrained, so the field's rows are corrected for it.
func ExampleOTARIAdapter_InverseTransform() {
	lab, field := reads(1, 8), reads(2, 1)
	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "kind", Grid: adapters.CodedClass})
	if err := adapter.Fit(lab, field); err != nil {
		log.Fatal(err)
	}
	corrected, err := adapter.InverseTransform(field)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from %.0f%% to %.0f%%\n", scoreTree(adapter, lab, field), scoreTree(adapter, lab, corrected))
	// Output: from 58% to 98%
}
