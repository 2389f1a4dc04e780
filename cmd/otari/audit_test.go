package main

import (
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

const auditBatch = "audit --model m --in new.csv --report r.json "

// fitForAudit writes a new batch whose column "site" holds the given model's predictions, and returns its classes.
func fitForAudit(t *testing.T, theirs func(i int, class string) string) func(row int) string {
	fitBatches(t, "")
	writeBatch(t, "new.csv", 3, 400, 3, func(i int, cells []string) { cells[4] = theirs(i, cells[6]) })
	classes := column(t, "new.csv", "label")
	return func(row int) string { return classes[row-1] }
}

func TestAuditInRounds(t *testing.T) {
	truth := fitForAudit(t, func(int, string) string { return "A" })
	says(t, auditBatch+"--baseline site --rows 20 --out a.csv", 0, "differ on 200 of 400 rows")
	if header := fixture.Records(t, "a.csv")[0]; header[0] != "row" || header[1] != "label" || strings.Join(column(t, "a.csv", "label"), "") != "" {
		t.Fatalf("the rows to label are %q", fixture.Records(t, "a.csv"))
	}
	says(t, auditBatch+"--baseline site --labels a.csv", 1, "none of the 200 rows")
	fillIn(t, "a.csv", truth)
	says(t, auditBatch+"--baseline site --labels a.csv --rows 60 --out b.csv", 0, "The model is better: by 20 labels")
	first := readJSON(t, "r.json")
	fillIn(t, "b.csv", truth)
	says(t, auditBatch+"--baseline site --labels a.csv --labels b.csv", 0, "by 80 labels")
	if second := readJSON(t, "r.json"); second["gain"].(float64) < 49 || second["low"].(float64) <= first["low"].(float64) {
		t.Errorf("the first round gave %v, and the second %v", first, second)
	}
	says(t, auditBatch+"--baseline site", 0, "+50.0 points of accuracy, which no other label could change")
	says(t, auditBatch+"--out c.csv", 0, "agree on every row") // Our baseline needs no adaptation here.
}

func TestAuditOfAModelThatAgrees(t *testing.T) {
	fitForAudit(t, func(_ int, class string) string { return class })
	for _, baseline := range []string{"site", "label"} {
		says(t, auditBatch+"--out a.csv --baseline "+baseline, 0, "agree on every row")
		says(t, auditBatch+"--labels a.csv --baseline "+baseline, 0, "agree on every row")
		if r := readJSON(t, "r.json"); len(fixture.Records(t, "a.csv")) != 1 || r["low"] != 0.0 || r["high"] != 0.0 {
			t.Errorf("got %v", r)
		}
	}
}

func TestAuditRefusesWhatCannotBeABaseline(t *testing.T) {
	fitForAudit(t, func(i int, class string) string { return map[int]string{0: "c", 1: class}[min(i, 1)] })
	says(t, auditBatch+"--baseline site --out a.csv", 0, `never predicts them: "c"`)
	says(t, auditBatch+"--baseline age --out a.csv", 1, `nor any other is a class of the source`)
	says(t, auditBatch+"--baseline sight --out a.csv", 1, `"sight"`)
	says(t, auditBatch+"--rows 5", 2, "--out")
	says(t, auditBatch+"--labels a.csv --out a.csv", 2, "overwrite")
	writeBatch(t, "new.csv", 3, 400, 3, func(i int, cells []string) { cells[4] = strings.Repeat("a", min(399-i, 1)) })
	says(t, auditBatch+"--baseline site --out b.csv", 1, "line 401")
}
