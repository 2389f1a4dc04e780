package plots

import (
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

func TestPageAnswersInOrder(t *testing.T) {
	const note = "<b>line 3</b> was skipped"
	ids := series.New(strings.Split(strings.Repeat("<i>,", 59)+"<i>", ","), series.String, "<id>")
	source, target := cloud(1, 60, 3, 1, 0).Mutate(ids), cloud(2, 60, 3, 1, 0).Mutate(ids)
	target = target.Mutate(cloud(2, 60, 3, 1, 1000).Col("X1"))
	var whole strings.Builder
	numbers := make([]int, 60)
	for j := range numbers {
		numbers[j] = 7000 + j
	}
	adapter := fitted(t, adapters.Config{Label: "label", Keep: []string{"<id>"}}, source, target)
	fixture.Check(t, Page{Source: "<b>.csv", Date: time.Date(2026, 3, 4, 5, 6, 0, 0, time.UTC), Settings: "--keep <id>", Notes: []string{note}, Rows: numbers}.Write(t.Context(), &whole, adapter, source, target))
	html := regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(whole.String(), "")
	want := `(?s)&lt;b&gt;.csv, 60 rows.*4 March 2026.*--keep &lt;id&gt;.*Should I use this.*Adaptation .* points.*cannot be ruled out.*What shifted.*?<tbody>\s*<tr><th scope="row">X1</th>.*?100%.*class shares.*doubtful.*&lt;id&gt;.*<td>70\d\d</td>.*&lt;i&gt;.*What was read.*&lt;b&gt;line 3`
	if !regexp.MustCompile(want).MatchString(html) || regexp.MustCompile(`<(i|b|id)>|https?:|NaN|ZgotmplZ`).MatchString(html) {
		t.Errorf("the page is %s", html)
	}
}

func TestHeadlineFollowsTheVerdict(t *testing.T) {
	for want, c := range map[string]struct {
		baseline transform.Baseline
		harmful  bool
		moved    float64
	}{
		"Yes":           {transform.Baseline{Gain: 15, Margin: 9, Worthwhile: true}, false, 1},
		"Perhaps":       {transform.Baseline{Gain: 4.2, Margin: 12, Worthwhile: true}, false, 1},
		"No clear gain": {transform.Baseline{Gain: -8, Margin: 12}, false, 1},
		"Not needed":    {transform.Baseline{Margin: 1}, false, 0},
		"No":            {transform.Baseline{Gain: -8, Margin: 6}, true, 1},
	} {
		verdict := transform.Verdict{Baseline: &c.baseline, Harmful: c.harmful}
		if got := answerOf(verdict, transform.Report{Moved: c.moved}).Headline; got != want {
			t.Errorf("%+v: got %q, want %q", c, got, want)
		}
	}
}

func TestGaps(t *testing.T) {
	low, high := []float64{1, 2, 3, 4}, []float64{5, 6, 7, 9}
	if s := numberShift("x", low, high, high); math.Abs(s.Before-1) > 1e-9 || s.After != 0 || s.Source != "2.5 ± 1.12" {
		t.Errorf("numbers: %+v", s)
	}
	if s := levelShift("x", []string{"a", "b"}, []float64{0, 0, 0, 0}, []float64{0, 1, 1, 1}, []float64{-1, 0, 1, 1}); s.Before != 0.75 || s.After != 0.25 || s.Target != "50% b" {
		t.Errorf("levels: %+v", s)
	}
}
