package wording

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestARemedyTakesItsReadersTerms(t *testing.T) {
	cause := errors.New("no such column")
	err := fmt.Errorf("target: %w", Advise(cause, NameLabel, ShareFeatures))
	if want := "target: no such column; " + NameLabel.String() + "; " + ShareFeatures.String(); err.Error() != want {
		t.Errorf("for Go: got %q, want %q", err, want)
	}
	worded := Terms{NameLabel: "use -l"}.Error(err)
	if want := "no such column; use -l; " + ShareFeatures.String(); worded.Error() != want {
		t.Errorf("in other terms: got %q, want %q", worded, want)
	}
	if !errors.Is(worded, cause) {
		t.Error("the cause was lost")
	}
	if got := (Terms{}).Error(cause); got != cause {
		t.Errorf("an error without a remedy became %v", got)
	}
}

func TestGoTermsNameNoFlag(t *testing.T) {
	for remedy, text := range goTerms {
		if strings.Contains(text, "--") || strings.Contains(text, "otari ") {
			t.Errorf("%s: %q is in the terms of the command", string(remedy), text)
		}
	}
}

func TestAFindingIsWordedFromItsValues(t *testing.T) {
	x := []string{"x"}
	for want, f := range map[string]Finding{
		`3 source rows were only shifted`:         {Kind: AbsentClass, Classes: x, Numbers: []float64{3}},
		`"a" and "A" count as two classes`:        {Kind: Spelling, Columns: x, Classes: []string{"a", "A"}},
		`count as two levels of "x"`:              {Kind: Spelling, Columns: x, Levels: []string{"a", "A"}},
		`share hardly any of its levels`:          {Kind: Uncompared, Columns: x},
		`in 6 of the source's 9 rows and 0 of`:    {Kind: Uncompared, Columns: x, Numbers: []float64{6, 9, 0, 5}},
		`97.5% of the variance, so a KNN`:         {Kind: Dominant, Columns: x, Numbers: []float64{0.975}, Remedy: UseModelSpace},
		`"x": text; turn it on`:                   {Kind: Text, Columns: x, Remedy: UseCategories},
		`what an earlier release wrote, as it is`: {Kind: Noted, Text: "what an earlier release wrote, as it is"},
	} {
		terms := Terms{UseCategories: "turn it on"}
		once := terms.Word(f)
		if !strings.Contains(once[0].Text, want) {
			t.Errorf("got %q, want %q in it", once[0].Text, want)
		}
		if twice := terms.Word(once...); twice[0].Text != once[0].Text {
			t.Errorf("worded again, %q became %q", once[0].Text, twice[0].Text)
		}
	}
}

func TestSentences(t *testing.T) {
	classes := []string{"ash", "oak"}
	for want, got := range map[string]string{
		"may help: about 80% of the target should be right, against 75% without it (+5 ± 7 points).": Verdict{
			Outlook: Hopeful, Accuracy: 80.2, Ordinary: 75.4, Gain: 4.8, Margin: 7,
		}.String(),
		"so no row is changed. About 1% of the target is like no class": Verdict{Unknown: 0.001}.String(),
		`lack class "oak", and the tables differ most in column 2`:      Cause{Absent: []int{1}, Shifted: []int{2}}.Text(nil, classes),
		`("ash" is 50% of the source, and about 90% of the target)`:     Cause{Shares: []float64{0.5, 0.9}}.Text(nil, classes),
		"The baseline is better: by 9 labels, the model's gain is -4.0 points of accuracy, with a 90% interval from -6.0 to -1.0.": Audit{
			Gain: -4, Low: -6, High: -1, Differing: 20, Labeled: 9, Left: 11,
		}.String(),
		`they have more gaps in "a", "c"; another distribution in "b".`: Drift(9, time.March, []string{"a", "b", "c"},
			[]Kind{MoreGaps, Moved, MoreGaps}, false),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q in it", got, want)
		}
	}
}
