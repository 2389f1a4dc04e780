package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
)

func TestAnyClassCanHaveAShare(t *testing.T) {
	income := pairFile{label: cycle("<=50K", `">50K,really"`), header: ",w", more: cycle("1", "0")}
	writePair(t, income, pairFile{})
	for _, shares := range []string{"<=50K=0.75,>50K,really=0.25", `<=50K=3,">50K,really=1"`, "<=50K=3 --class-shares >50K,really=1"} {
		expect(t, adaptPair+"--keep w --class-shares "+shares, 0)
		if got := readJSON(t, "r.json")["class_shares"].([]any); math.Abs(got[0].(float64)-0.75) > 1e-9 {
			t.Errorf("%s gives %v", shares, got)
		}
	}
	expect(t, adaptPair+"--keep w --class-shares <=50K=most", 2, `"most" is not a number`)
	expect(t, adaptPair+"--weight w --class-shares <=50K=1,>50K,really=1", 2, `">50K,really" has a share, but no source row with weight`)
}

func TestManyClassesGetAVerdictOrNoPass(t *testing.T) {
	t.Chdir(t.TempDir())
	centers := fixture.Affine(fixture.Points(fixture.Gaussian, 9, 520, 3), 30, 0)
	write := func(path string, seed uint64, classes, each int) {
		noise, text := fixture.Points(fixture.Gaussian, seed, classes*each, 3), "label,x,y,z\n"
		for i := range classes * each {
			point := floats.AddTo(make([]float64, 3), noise.RawRowView(i), centers.RawRowView(i%classes))
			text += fmt.Sprintf("k%d,%.3f,%.3f,%.3f\n", i%classes, point[0], point[1], point[2])
		}
		put(t, path, text)
	}
	write("t.csv", 2, 100, 5)
	write("s.csv", 1, 520, 1)
	if said := expect(t, adaptPair+"--plain --fail-if-harmful", 1, "cannot be checked", "520 classes in 520 rows"); strings.Contains(said, "regression") {
		t.Errorf("text is no regression: %s", said)
	}
	if !testing.Short() {
		write("s.csv", 1, 520, 5)
		expect(t, adaptPair+"--plain --fail-if-harmful", 3, "harmful")
	}
}

func TestOutputsAreReplacedTogether(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	put(t, "o.csv", "old")
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("needs /dev/full")
	}
	expect(t, adaptPair+"--target-out /dev/full", 1, "no space")
	if left, _ := filepath.Glob("*"); content(t, "o.csv") != "old" || len(left) != 3 {
		t.Errorf("the folder holds %q", left)
	}
}

func TestRedirectedInputIsNotOverwritten(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	before := content(t, "t.csv")
	file, err := os.OpenFile("t.csv", os.O_RDWR|os.O_APPEND, 0)
	fixture.Check(t, err)
	for _, flags := range []string{"--target - --out t.csv", "--target t.csv --out -"} {
		var messages strings.Builder
		if code := run(t.Context(), strings.Fields("adapt --source s.csv --label label "+flags), file, file, &messages); code != 2 || content(t, "t.csv") != before {
			t.Errorf("%s: exit %d: %s", flags, code, &messages)
		}
	}
	fixture.Check(t, file.Close())
}

func TestAModelRemembersToImpute(t *testing.T) {
	writePair(t, pairFile{header: ",z", more: cycle("1", "", "4")}, pairFile{header: ",z", more: cycle("2", "3")})
	expect(t, "fit --source s.csv --target t.csv --label label --missing impute --model m", 0)
	expect(t, "transform --model m --in s.csv --out o.csv", 0, "imputed")
	expect(t, "transform --model m --in s.csv --out o.csv --missing error", 1, "missing")
}
