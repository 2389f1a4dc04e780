package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// The source is missing, so the error shows what was checked first.
func TestOutputsAreCheckedBeforeAnyWork(t *testing.T) {
	t.Chdir(t.TempDir())
	const adapt = "adapt --source s.csv --target t.csv --out a.csv "
	probe := ignoresCase
	t.Cleanup(func() { ignoresCase = probe })
	put(t, "case", "")
	if _, absent := os.Stat("CASE"); probe(".") != (absent == nil) {
		t.Errorf("the probe is wrong about this file system: %v", absent)
	}
	ignoresCase = func(string) bool { return false }
	expect(t, adapt+"--target-out A.csv", 1, "s.csv")
	ignoresCase = func(string) bool { return true }
	expect(t, adapt+"--target-out A.csv", 2, "are both")
	fixture.Check(t, os.WriteFile("a.csv", nil, 0o444))
	expect(t, adapt, 1, "a.csv: it is read-only")
}

func TestATableTooWideForParquetIsRefusedBeforeTheFit(t *testing.T) {
	fixture.Slow(t)
	t.Chdir(t.TempDir())
	var names []string
	for k := range 66_000 {
		names = append(names, fmt.Sprint("c", k))
	}
	put(t, "s.csv", strings.Join(names, ",")+"\n"+strings.Repeat("1,", len(names)-1)+"1\n")
	put(t, "t.csv", "other\n1\n") // A fit would refuse it.
	expect(t, "adapt --source s.csv --target t.csv --out w.parquet", 1, "65534 columns in Parquet")
}

func TestAFileThatGrowsTooMuchIsNotParsed(t *testing.T) {
	fixture.Slow(t)
	t.Chdir(t.TempDir())
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // The level is valid.
	_, err := w.Write(append([]byte("x,y\n"), bytes.Repeat([]byte("0,0\n"), 20<<20)...))
	fixture.Check(t, errors.Join(err, w.Close(), os.WriteFile("s.csv.gz", packed.Bytes(), 0o600)))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	expect(t, "adapt --source s.csv.gz --target t.csv --out o.csv", 1, "--max-expansion")
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 200<<20 {
		t.Errorf("it took %d MiB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}
