//go:build cgo && unix

package otari_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

var like = flag.String("like", "", "compare the command's results with those of this git `revision`")

// recordedRuns name a pair of tables, and then the flags of a fit.
var recordedRuns = []string{
	"small --plain",
	"small --regularizer quadratic --constraint both --perplexity 7 --plain",
	"small --regularizer none --scale standardize --weight w --plain",
	"small --regularizer none --refine --space model",
	"small --method dykstra --tolerance 0.01 --perplexity 20 --plain",
	"small --constraint global --metric manhattan --scale normalize --plain",
	"small --constraint target --metric cosine --scale standardize-normalize --plain",
	"small --metric euclidean --perplexity-column least --plain",
	"small --perplexity auto --space model --plain",
	"small --class-shares a=1,b=2,c=0 --plain",
	"small --relax both --weight w --plain",
	"small --map linear --plain",
	"small --regression --label w --domain site",
	"small --refine",
	"small --refine --space model --weight w",
	"small --refine --metric cosine --scale standardize --weight w",
	"small --refine --relax target --perplexity auto",
	"small --refine --class-shares a=1,b=2,c=0",
	"small --semi-supervised",
	"small --domain site --plain",
	"small --domain site --refine --weight w",
	"small --domain site --semi-supervised --class-shares a=1,b=2,c=1 --space model",
	"absent --plain",
	"absent --refine",
	"far --plain",
	"far --refine --scale none",
	"gaps --missing impute --categorical color --plain",
	"gaps --missing impute --categorical auto --refine --space model --domain site",
	"gaps --missing impute --categorical color --map linear --plain",
	"wide --refine",
	"long --memory 1 --plain",
	"long --memory 1 --refine --constraint target --regularizer quadratic",
}

// recordedJobs use a fit in every way. They get the program, and then the flags.
const recordedJobs = `otari=$1; shift
pair="--source ../source.csv --target ../target.csv --label label --keep w,least"
gaps=$(case "$*" in *impute*) echo --missing impute;; esac)
$otari adapt $pair --out adapted.csv --target-out target.csv --report report.json --html page.html "$@"
$otari fit $pair --model model "$@"
$otari fit -q $pair --model /dev/null --target-classes classes.csv "$@" 2>classes.log || true
$otari transform --model model --in ../new.csv --out new.csv $gaps
$otari transform --model model --in ../target.csv --out inverse.csv --inverse $gaps
$otari suggest $pair --rows 9 --out suggested.csv --missing impute
$otari evaluate $pair --trials 1 --json "$@" >evaluation.json 2>evaluation.log || true`

// TestResultsAreUnchanged is for changes that only move code. The last bits depend on the
// processor, so it records the other revision anew instead of keeping its files.
func TestResultsAreUnchanged(t *testing.T) {
	if *like == "" {
		t.Skip("needs -like")
	}
	old, bin := t.TempDir(), t.TempDir()
	command(t, ".", "sh", "-ec", `git archive "$0" | tar -x -C "$1"`, *like, old)
	for name, tree := range map[string]string{"old": old, "new": "."} {
		command(t, tree, "go", "build", "-buildvcs=false", "-o", filepath.Join(bin, name, "otari"), "./cmd/otari")
	}
	for seed, run := range recordedRuns {
		t.Run(run, func(t *testing.T) {
			t.Parallel()
			dir, words := t.TempDir(), strings.Fields(run)
			for k, name := range []string{"source", "target", "new"} {
				write(t, filepath.Join(dir, name+".csv"), recordedTable(words[0], uint64(3*seed+k), name == "target"))
			}
			record := func(name string) map[string]string {
				return recordJobs(t, filepath.Join(dir, name), filepath.Join(bin, name, "otari"), words[1:])
			}
			want, got := record("old"), record("new")
			for name := range want {
				if got[name] != want[name] {
					t.Errorf("%s differs: %s", name, firstDifference(got[name], want[name]))
				}
			}
		})
	}
}

// firstDifference quotes two texts around the first byte in which they differ.
func firstDifference(got, want string) string {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(at-20, 0)
	return fmt.Sprintf("got %.120q, want %.120q", got[from:], want[from:])
}

var times = regexp.MustCompile(`"seconds": *[-+.e\d]+|[.\d]+ ?(s|ms|seconds)\b|<dt>Date.*`)

// recordJobs runs the jobs in a new folder, and returns what they print and write, less the times.
func recordJobs(t *testing.T, dir, program string, flags []string) map[string]string {
	fixture.Check(t, os.Mkdir(dir, 0o700))
	write(t, filepath.Join(dir, "messages"), command(t, dir, append([]string{"sh", "-ec", recordedJobs, "sh", program}, flags...)...))
	entries, err := os.ReadDir(dir)
	fixture.Check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		fixture.Check(t, err)
		if name := entry.Name(); name != "model" && filepath.Ext(name) != ".csv" {
			content = times.ReplaceAll(content, nil)
		}
		files[entry.Name()] = string(content)
	}
	return files
}

// recordedTable draws three classes at three sites. A target is shifted, and has few labels.
func recordedTable(kind string, seed uint64, target bool) string {
	r := rand.New(rand.NewPCG(seed, 0))
	rows := max(map[string]int{"long": 3100}[kind], 150)
	dim := max(map[string]int{"wide": 120}[kind], 5)
	classes, stretch, shift := 3, 1.0, 0.0
	if target {
		stretch, shift = 1.3, max(map[string]float64{"far": 1e5}[kind], 1)
		classes -= map[string]int{"absent": 1}[kind]
	}
	var text strings.Builder
	text.WriteString("label,site,color,w,least")
	for k := range dim {
		fmt.Fprintf(&text, ",x%d", k)
	}
	for i := range rows {
		class, site := r.IntN(classes), r.IntN(3)
		label := "abc"[class : class+1]
		if target && i%5 != 0 {
			label = ""
		}
		fmt.Fprintf(&text, "\n%s,site%d,color%d,%d,%d", label, site, class+r.IntN(2), r.IntN(6), 3+r.IntN(5))
		for k := range dim {
			value := r.NormFloat64() + float64(site*(k%2))
			if k%3 == class {
				value += 4
			}
			if k == 4 {
				value = math.Floor(math.Exp(value / 2))
			}
			text.WriteString(",")
			if kind != "gaps" || r.IntN(10) > 0 {
				fmt.Fprintf(&text, "%.4f", stretch*value+shift)
			}
		}
	}
	return text.String() + "\n"
}
