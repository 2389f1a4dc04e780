package columns

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func decide(t *testing.T, r Request, source, target string) (*Schema, error) {
	x, err := table.New(table.Source, fixture.Frame(source))
	fixture.Check(t, err)
	y, err := table.New(table.Target, fixture.Frame(target))
	fixture.Check(t, err)
	return Decide(r, x, y)
}

func TestEachColumnGetsARoleOrAReason(t *testing.T) {
	const (
		source = "x,color,name,old,w,label|1.5,red,Ann,1.5,1,a|2.5,red,Bo,2.5,1,b|3.5,blue,Cy,1.5,2,a|4.5,blue,Di,0.5,1,b"
		target = "X,color,name,new|1.5,red,Ed,7.5|2.5,pink,Flo,8.5"
	)
	for want, r := range map[string]Request{
		"x old; no_measurement name; text color":                                 {},
		"x; kept old; no_measurement name; text color":                           {Keep: []string{"old"}},
		"x; no_measurement name; unnamed old; text color":                        {Features: []string{"X"}},
		"x color old new; no_measurement name; target_only new; source_only old": {Shared: true, AutoCategorical: true},
	} {
		r.Label, r.Weight = "label", "w"
		s, err := decide(t, r, source, target)
		fixture.Check(t, err)
		got := strings.Join(s.Features, " ")
		for _, reason := range s.LeftOut {
			got += fmt.Sprintf("; %s %s", reason.Kind, strings.Join(reason.Columns, " "))
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAColumnHasOneRole(t *testing.T) {
	for name, r := range map[string]Request{
		"label and domain":   {Label: "a", Domain: "A"},
		"label and feature":  {Label: "a", Features: []string{"a"}},
		"kept and category":  {Keep: []string{"a"}, Categorical: []string{"a"}},
		"a feature, doubled": {Features: []string{"b", "B"}},
	} {
		if _, err := decide(t, r, "a,b|1,2|3,4", "a,b|1,2"); !errors.Is(err, otari.ErrSettings) {
			t.Errorf("%s: got %v, want an error about the settings", name, err)
		}
	}
}

func TestWhichCellsAreMeantAsNumbers(t *testing.T) {
	for cells, want := range map[string]bool{
		"1 2 a b": true, "1 a b": false, "007 8": false, "007 8.5": true, "": false, "<30 30-40 >40": false,
		"<1 <1 <1 2": true, "#N/A - 5%": true, "+ -": false, "+4917012345678": false,
	} {
		if got := AreNumbers(cell.NewSurvey(strings.Fields(cells), true, nil)); got != want {
			t.Errorf("%q: got %v", cells, got)
		}
	}
}

func TestAVocabularyForgivesWhatLeavesNoDoubt(t *testing.T) {
	v := collect([]string{"Oak", "1.0", "3.1", "3.10", "", "Oak", "007"})
	for text, want := range map[string]int{"oak ": 0, "1": 1, "3.10": 3, "3.100": 5, "7": 5, "007": 4, "NaN": -1} {
		if got := v.Find(text); got != want {
			t.Errorf("%q: got %d, want %d among %q", text, got, want, v.Names)
		}
	}
}

func TestAGridsClassIsItsLabel(t *testing.T) {
	if r := (Request{}).ForGrid([]string{"kind"}); r.Label != "kind" || r.Keep != nil {
		t.Errorf("got %+v, want the label kind", r)
	}
	if r := (Request{Label: "a"}).ForGrid([]string{"a", "b"}); !slices.Equal(r.Keep, []string{"b"}) {
		t.Errorf("got %+v, want the other class to be kept", r)
	}
}
