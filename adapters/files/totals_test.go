package files

import (
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestALastRowOfSumsIsNoted(t *testing.T) {
	const rows = "x,y,z,flag\n1,10,5,0\n2,,7,1\n4,30,8,0\n"
	for last, want := range map[string]bool{"7,40,20,1": true, "7,40,20,": true, "7,,20,": true, "3,20,6,1": false, "7,20,6,0": false} {
		for _, missing := range []Missing{KeepNaN, Impute} {
			var notes []string
			_, err := Read(strings.NewReader(rows+last), ReadOptions{Missing: missing, Notify: func(note Note) { notes = append(notes, note.Text) }})
			fixture.Check(t, err)
			if got := slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, "line 5 looks like a row of totals") }); got != want {
				t.Errorf("%s, %v: the notes are %q", last, missing, notes)
			}
		}
	}
}
