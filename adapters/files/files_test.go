package files

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/fixture"
)

func read(t *testing.T, text string, options ReadOptions) dataframe.DataFrame {
	t.Helper()
	frame, err := Read(strings.NewReader(text), options)
	fixture.Check(t, err)
	return frame
}

func TestFloatsKeepEveryBit(t *testing.T) {
	values := []float64{1e-9, 0.1 + 0.2, 1e15, 1 << 62, 123456789012345680, 5e-324, math.MaxFloat64, 0}
	for random := rand.New(rand.NewPCG(1, 1)); len(values) < 2000; {
		if value := math.Float64frombits(random.Uint64()); !math.IsNaN(value) {
			values = append(values, value, random.NormFloat64())
		}
	}
	for _, name := range []string{"plain.csv", "packed.tsv.gz"} {
		path := filepath.Join(t.TempDir(), name)
		fixture.Check(t, WriteFile(path, dataframe.New(series.New(values, series.Float, "x")), WriteOptions{}))
		frame, err := ReadFile(path, ReadOptions{})
		fixture.Check(t, err)
		if frame.Types()[0] != series.Float || !slices.Equal(frame.Col("x").Float(), values) {
			t.Errorf("%s: values changed", name)
		}
		if first := fixture.Records(t, path)[1][0]; first != "1e-09" {
			t.Errorf("%s: 1e-9 is written as %s", name, first)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = ",id,big,label,region,note,x\n0,007,18446744073709551615,2.50,NA,\"a,\"\"b\"\"\n\",1e-09\n1,12,1,1e3,EU,\" padded \",2\n"
	frame := read(t, text, ReadOptions{Text: []string{"label"}})
	var out strings.Builder
	fixture.Check(t, Write(&out, frame, WriteOptions{}))
	if out.String() != text || slices.Index(frame.Types(), series.Float) != 6 {
		t.Errorf("got %q, of types %v", out.String(), frame.Types())
	}
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir, broken := t.TempDir(), errors.New("broken")
	path := filepath.Join(dir, "out.csv")
	fixture.Check(t, os.WriteFile(path, []byte("old"), 0o600))
	if err := WriteFile(path, dataframe.DataFrame{Err: broken}, WriteOptions{}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %q", entries, text)
	}
}

func TestSpreadsheetKeepsTextAsText(t *testing.T) {
	var out strings.Builder
	fixture.Check(t, Write(&out, read(t, "=a,x\n=1+1,-2\n@b,3\n-c,4\n+d,5\ne,6\n", ReadOptions{}), WriteOptions{Spreadsheet: true}))
	if want := "\ufeff'=a,x\n'=1+1,-2\n'@b,3\n'-c,4\n'+d,5\ne,6\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
