package files

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestRowsOfTotalsAreLeftOut(t *testing.T) {
	const (
		upper = "name,id,x,y,flag\na,1,1,10,0\nb,2,2,,1\nc,3,4,30,0\n"
		lower = "d,4,3,20,1\ne,5,5,10,0\nf,6,1,10,0\ng,7,2,25,1\n"
	)
	for text, want := range map[string][]int{
		upper + lower + ",28,18,105,3":                                  {9},
		upper + lower + ",,18,105,":                                     {9},
		upper + lower + "Total,,18,,":                                   {9},
		upper + lower + ",TOTAL,18,105,0.43":                            {9},
		upper + lower + "Average,,2.57,17.5,0.43":                       {9},
		upper + lower + "\nSum,,18,105,3\nMean,,2.57,17.5,0.43\n":       {10, 11},
		upper + "North total,,7,40,1\n" + lower + "Subtotal,,11,65,2\n": {5, 10},
		upper + lower + "h,8,3,20,1":                                    nil,
		upper + lower + "h,8,18,20,0":                                   nil,
		upper + lower + "total,8,3,20,0":                                nil,
		upper + "d,6,7,40,1":                                            nil, // So few rows may add up by chance.
	} {
		for _, batch := range []int{100, 7} {
			var got []int
			reader, err := NewReader(strings.NewReader(text), ReadOptions{Missing: KeepNaN, Notify: func(n Note) {
				var line int
				_, err := fmt.Sscanf(n.Text, "line %d is left out, as a row of totals", &line)
				fixture.Check(t, err)
				got = append(got, line)
			}})
			fixture.Check(t, err)
			count := 0
			for frame, err := reader.Next(batch); err != io.EOF; frame, err = reader.Next(batch) {
				fixture.Check(t, err)
				count += frame.Nrow()
			}
			if lines := len(strings.Fields(strings.ReplaceAll(text, " ", ""))); !slices.Equal(got, want) || count != lines-1-len(want) {
				t.Errorf("%q, %d at a time: got %d rows without the lines %v, want %v left out", text, batch, count, got, want)
			}
		}
	}
}

func TestADoublingSeriesHasNoTotal(t *testing.T) {
	text := "dose,signal\n"
	for k := range 15 {
		text += fmt.Sprintf("%d,%d\n", 1<<k, 3<<k)
	}
	if frame, err := Read(strings.NewReader(text), ReadOptions{}); err != nil || frame.Nrow() != 15 {
		t.Errorf("got %d rows and %v, want all 15", frame.Nrow(), err)
	}
}
