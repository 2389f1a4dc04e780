package main

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestDomainsThroughEveryCommand(t *testing.T) {
	sites := pairFile{header: ",site", more: cycle("07", "07", "8", "8")}
	writePair(t, sites, sites)
	expect(t, adaptPair+"--domain site --refine --html p.html", 0, "features: \"u\", \"v\"\n", "domains: 2 in the source, 2 in the target", "--target-out")
	if domains := readJSON(t, "r.json")["domains"].([]any); len(domains) != 4 || column(t, "o.csv", "site")[0] != "07" {
		t.Errorf("the domains are %v", domains)
	}
	expect(t, "evaluate --source s.csv --target t.csv --label label --domain site --trials 2", 0, "accuracy")
	expect(t, "suggest --source s.csv --target t.csv --label label --domain site --out a.csv", 0)
	expect(t, "fit --source s.csv --target t.csv --label label --domain site --model m", 0)
	expect(t, "transform --model m --in s.csv --out o.csv --target t.csv --target-out u.csv", 0)
	for text, want := range map[string]string{"u,v,site\n1,2,8\n1,2,9\n": `line 3, column "site": unusable domain: the shift of "9" is unknown`, "u,v\n1,2\n": `"site"`, "u,v,site\n1,2,\n": "has none"} {
		fixture.Check(t, os.WriteFile("n.csv", []byte(text), 0o600))
		expect(t, "transform --model m --in n.csv --out o.csv", 1, want)
	}
	expect(t, adaptPair+"--domain label", 2, "both the label and the domain")
	writePair(t, pairFile{}, sites)
	expect(t, adaptPair+"--domain site", 0, "domains: 1 in the source, 2 in the target")
}

func TestRegressionThroughEveryCommand(t *testing.T) {
	numbers := pairFile{label: func(i int) string { return fmt.Sprint(float64(i%2) + float64(i)/1000) }}
	writePair(t, numbers, numbers)
	expect(t, adaptPair, 1, "--regression", "--plain")
	expect(t, adaptPair+"--plain", 0, "next: to predict a number, run this again with --regression")
	expect(t, adaptPair+"--regression --html p.html", 0, "moves a regressor's predictions")
	if r := readJSON(t, "r.json"); r["map"] != "linear" || r["classes"] != nil || r["verdict"].(map[string]any)["harmful"] != false || column(t, "o.csv", "label")[1] != "1.001" {
		t.Errorf("the report is %v", r)
	}
	expect(t, "evaluate --source s.csv --target t.csv --label label --regression --trials 2", 0, "RMSE", "linear map")
	for _, flag := range []string{"--refine", "--target-classes c.csv", "--fail-if-harmful", "--perplexity auto"} {
		expect(t, adaptPair+"--regression "+flag, 2, "regression")
	}
	expect(t, "suggest --source s.csv --target t.csv --label label --regression --rows 12 --out a.csv", 0, "--target-labels")
	raised := func(row int) string { return fmt.Sprint(float64(7+(row-1)%2) + float64(row-1)/1000) }
	fillIn(t, "a.csv", raised)
	expect(t, adaptPair+"--regression --target-labels a.csv", 0, "labels are at another level")
	expect(t, "fit --source s.csv --target t.csv --label label --regression --target-labels a.csv --model m", 0)
	expect(t, "transform --model m --in s.csv --out again.csv", 0, "labels are at another level")
	expect(t, "transform --model m --in t.csv --out back.csv --inverse", 0, "a frozen model's prediction")
	expect(t, "predict --model m --in t.csv --out p.csv", 0)
	for _, path := range []string{"o.csv", "again.csv", "p.csv"} {
		if got := fixture.Number(t, column(t, path, "label")[1]); math.Abs(got-8) > 0.3 {
			t.Errorf("%s has the label %g, want 8", path, got)
		}
	}
	expect(t, "audit --model m --in t.csv --rows 10 --out b.csv", 0, "12 more rows do not count")
	fillIn(t, "b.csv", raised)
	expect(t, "audit --model m --in t.csv --labels b.csv", 0, "The model is better", "RMSE")
	expect(t, "check --model m --in t.csv", 0)
	expect(t, "update --model m --target t.csv --model-out m2", 0, "predictions")
	expect(t, adaptPair+"--regression --target-labels a.csv --map barycentric", 2, "linear map")
	writePair(t, pairFile{label: cycle("1", "tall")}, numbers)
	expect(t, adaptPair+"--regression", 1, `line 3, column "label": "tall" is not a number`)
}

func TestRelaxingThroughEveryCommand(t *testing.T) {
	writePair(t, pairFile{}, pairFile{edit: func(i int, line string) string { return map[bool]string{true: "900,900,0", false: line}[i == 4] }})
	expect(t, adaptPair+"--relax target --target-classes c.csv --html p.html", 0, "relaxing dropped", "with 1 rows")
	if dropped := readJSON(t, "r.json")["dropped"].([]any)[0].(map[string]any); fmt.Sprint(dropped["rows"]) != "[4]" {
		t.Errorf("dropped %v", dropped)
	}
	expect(t, "fit --source s.csv --target t.csv --label label --relax both --relax-cost 20 --refine --model m", 0)
	expect(t, "transform --model m --inverse --in t.csv --out o.csv", 0)
	expect(t, "evaluate --source s.csv --target t.csv --label label --relax source --trials 2", 0, "accuracy")
	expect(t, adaptPair+"--relax target --constraint both", 2, "constraint source or target")
	expect(t, adaptPair+"--relax-cost 2", 2, "a side to relax")
}
