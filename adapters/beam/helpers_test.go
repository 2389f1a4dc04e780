package otaribeam

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/fixture"
)

func TestMain(m *testing.M) {
	flag.Parse()
	beam.Init()
	os.Exit(m.Run())
}

// run builds and runs a pipeline, and returns its counters.
func run(t *testing.T, build func(beam.Scope)) map[string]int64 {
	t.Helper()
	interfaces, err := net.Interfaces()
	fixture.Check(t, err)
	if slices.ContainsFunc(interfaces, func(i net.Interface) bool { return i.Flags&(net.FlagUp|net.FlagLoopback) == net.FlagUp }) {
		t.Skip("Prism listens on every interface; .ci/beam runs this where there is only loopback")
	}
	pipeline, s := beam.NewPipelineWithRoot()
	build(s)
	result, err := prism.Execute(context.Background(), pipeline)
	fixture.Check(t, err)
	counters := map[string]int64{}
	for _, c := range result.Metrics().AllMetrics().Counters() {
		counters[strings.TrimPrefix(c.Namespace(), "otari.")+" "+c.Name()] += c.Result()
	}
	return counters
}

// domain returns rows of two classes.
func domain(seed uint64, count int, shift float64) (rows []Row) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range count {
		x, y := shift+5*float64(i%2)+random.NormFloat64(), random.NormFloat64()
		rows = append(rows, Row{
			Origin: "memory", Line: int64(i), Columns: []string{"id", "x", "y", "label"},
			Cells: []string{fmt.Sprintf("%05d", i), cell.Format(x), cell.Format(y), []string{"a", "b"}[i%2]},
		})
	}
	return rows
}

// written returns the data lines of a folder's files, in the order of their names.
func written(t *testing.T, folder string) (lines []string) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(folder, "*"))
	fixture.Check(t, err)
	for _, path := range paths {
		for _, record := range fixture.Records(t, path)[1:] {
			lines = append(lines, strings.Join(record, "|"))
		}
	}
	return lines
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mustBoth[T any](a, b T, err error) (T, T) { return a, must(b, err) }
