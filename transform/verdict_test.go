package transform

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

func TestVerdict(t *testing.T) {
	three, plain := []int{80, 80, 80}, Config{Plain: true}
	shift := task{"", cloudOf(1, three, 5, 6), cloudOf(2, three, 5, 6, 8, 0, 0, 0, 0)}
	same := task{"", cloudOf(1, three, 5, 8), cloudOf(2, three, 5, 8)}
	shares := task{"", cloudOf(1, three, 5, 6), cloudOf(2, []int{200, 20, 20}, 5, 6, 0.3)}
	large := task{"", cloudOf(1, []int{800, 800, 3}, 5, 6), cloudOf(2, []int{1300, 200, 3}, 5, 6, 0.3)}
	absent := task{"", cloudOf(1, three, 5, 8), cloudOf(2, []int{90, 90}, 5, 8, 0.3)}
	for name, c := range map[string]struct {
		task
		config              Config
		harmful, worthwhile bool
		words               string // of the summary, the cause or the steps
	}{
		"shift":           {shift, Config{}, false, true, `is likely to help.*differ most in column "p" `},
		"shift, plain":    {shift, plain, false, true, "is likely to help"},
		"no shift":        {same, Config{}, false, false, `^Nothing has shifted between the tables, so no row is changed\.  \[\]$`},
		"no shift, plain": {same, plain, false, false, "shows no clear gain"},
		"shares":          {shares, Config{}, false, false, `class shares differ \("a" is 33% of the source, and about [78]`},
		"shares, plain":   {shares, plain, true, false, "is likely to be harmful.*class shares differ"},
		"large, plain":    {large, plain, true, false, "Try refinement"},
		"absent":          {absent, Config{}, false, false, `the target seems to lack class "c"`},
		"absent, plain":   {absent, plain, true, false, `lack class "c".*The source as it is may serve better`},
	} {
		features, classes, model := strings.Fields("p q r s t"), strings.Fields("a b c"), NewModel(c.config)
		fixture.Check(t, model.FitContext(t.Context(), c.source, c.target))
		v, err := model.Verdict(t.Context(), features, classes)
		fixture.Check(t, err)
		if v.Harmful != c.harmful || v.Baseline.Worthwhile != c.worthwhile {
			t.Errorf("%s: got %+v, want harmful %t and worthwhile %t", name, v.Baseline, c.harmful, c.worthwhile)
		}
		if said := fmt.Sprint(v.Summary, " ", v.Cause, " ", v.Steps); !regexp.MustCompile(c.words).MatchString(said) {
			t.Errorf("%s: got %q, want %q", name, said, c.words)
		}
		var file bytes.Buffer
		fixture.Check(t, model.Save(&file))
		loaded, err := Load(&file, LoadOptions{})
		fixture.Check(t, err)
		if again, _ := loaded.Verdict(t.Context(), features, classes); !reflect.DeepEqual(again, v) {
			t.Errorf("%s: loaded, the verdict is %#v, not %#v", name, again, v)
		}
	}
}

func TestVerdictNeedsClasses(t *testing.T) {
	k, model := shiftedTask(), NewModel(Config{Plain: true})
	fixture.Check(t, model.Fit(k.source.Points, k.target.Points))
	if _, err := model.Verdict(t.Context(), nil, nil); !errors.Is(err, ErrLabels) {
		t.Errorf("without labels: %v", err)
	}
	fixture.Check(t, model.FitContext(t.Context(), Sample{Points: k.source.Points, Labels: rows.All(120)}, k.target))
	if v, err := model.Verdict(t.Context(), nil, nil); err != nil || v.Rows != 0 || v.Harmful || !strings.Contains(v.Summary, "IDs") {
		t.Errorf("with IDs: %#v, %v", v, err)
	}
}

func TestProbabilitiesAreHonest(t *testing.T) {
	for _, gap := range []float64{1, 2, 4} {
		sizes := []int{200, 200, 200}
		target, model := cloudOf(2, sizes, 5, gap, 2), NewModel(Config{Refine: true})
		fixture.Check(t, model.FitContext(t.Context(), cloudOf(1, sizes, 5, gap), target))
		table, err := model.TargetProbabilities(t.Context())
		fixture.Check(t, err)
		var claimed, right, whenRight, whenWrong float64
		for j, class := range classify.Likeliest(table) {
			if claimed += table.At(j, class); class == target.Labels[j] {
				right, whenRight = right+1, whenRight+table.At(j, class)
			} else {
				whenWrong += table.At(j, class)
			}
		}
		if math.Abs(claimed-right) > 0.08*600 || whenWrong/(600-right) > whenRight/right-0.03 {
			t.Errorf("gap %g: %.0f claimed and %.0f right; %.2f where right and %.2f where wrong", gap, claimed, right, whenRight/right, whenWrong/(600-right))
		}
	}
}

func TestSuggestCoversTheClustersInRounds(t *testing.T) {
	source, target := cloudOf(1, []int{50, 50, 50, 50}, 5, 9), cloudOf(2, []int{300, 40, 40, 40}, 5, 9, 1)
	truth := target.Labels
	target.Labels = slices.Repeat([]int{-1}, len(truth))
	var found []int
	for range 2 {
		chosen, err := Suggest(t.Context(), source, target, Config{}, 2)
		fixture.Check(t, err)
		for _, j := range chosen {
			target.Labels[j], found = truth[j], append(found, truth[j])
		}
	}
	if slices.Sort(found); !slices.Equal(found, []int{0, 1, 2, 3}) {
		t.Errorf("the four rows have the classes %v", found)
	}
	rest, err := Suggest(t.Context(), source, target, Config{}, math.MaxInt)
	if fixture.Check(t, err); !slices.Equal(slices.Sorted(slices.Values(rest)), rows.Where(target.Labels, func(class int) bool { return class < 0 })) {
		t.Errorf("the rest are %v", rest)
	}
	var outOfRange *otari.RangeError
	if _, err := Suggest(t.Context(), source, target, Config{}, 0); !errors.As(err, &outOfRange) {
		t.Errorf("no rows: %v", err)
	}
}
