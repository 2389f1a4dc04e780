package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

var update = flag.Bool("update", false, "write the sample tables anew")

const features = "id,height_m,girth_cm,leaf_mm,age_years,soil"

// The manual's tables describe imaginary trees. In the field the instruments read differently, and ash is more common.
func TestTheSampleTablesAreTheGeneratedOnes(t *testing.T) {
	for name, want := range tables() {
		if *update {
			fixture.Check(t, os.WriteFile(name, []byte(want), 0o644))
		}
		got, err := os.ReadFile(name)
		fixture.Check(t, err)
		if strings.ReplaceAll(string(got), "\r\n", "\n") != want {
			t.Errorf("%s is not what -update writes", name)
		}
	}
}

// tables returns the text of each file.
func tables() map[string]string {
	lab, field, later, answers := features+",species\n", features+"\n", features+",species\n", "row,species\n"
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 300 {
		cells, species := tree(r, false)
		lab += fmt.Sprintf("L%03d,%s,%s\n", i+1, cells, species)
	}
	for i := range 300 {
		cells, species := tree(r, true)
		field += fmt.Sprintf("F%03d,%s\n", i+1, cells)
		if i%8 == 0 {
			answers += fmt.Sprintf("%d,%s\n", i+1, species)
		}
	}
	for i := range 200 {
		cells, species := tree(r, true)
		later += fmt.Sprintf("N%03d,%s,%s\n", i+1, cells, species)
	}
	return map[string]string{"lab.csv": lab, "field.csv": field, "later.csv": later, "answers.csv": answers}
}

// tree draws one tree's features, as they are measured in the lab or in the field.
func tree(r *rand.Rand, inField bool) (cells, species string) {
	class := r.IntN(3)
	if inField && r.IntN(3) == 0 {
		class = 0
	}
	age := math.Round(40 + 8*r.NormFloat64())
	height := []float64{20, 14, 17}[class] + 0.1*(age-40) + 1.3*r.NormFloat64()
	girth := []float64{95, 80, 115}[class] + 1.5*(age-40) + 6*r.NormFloat64()
	leaf := []float64{70, 55, 42}[class] + 7*r.NormFloat64()
	if inField {
		height, girth, leaf = height-4, 1.2*girth, leaf-12
	}
	row := strings.Fields(fmt.Sprintf("%.1f %.0f %.0f %.0f %s", height, girth, leaf, age, []string{"clay", "loam", "sand"}[(class+r.IntN(2))%3]))
	if gap := r.IntN(40); gap == 2 || gap == 4 { // The leaf or the soil.
		row[gap] = ""
	}
	return strings.Join(row, ","), []string{"ash", "birch", "cedar"}[class]
}
