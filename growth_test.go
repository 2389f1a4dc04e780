//go:build cgo && unix

package otari_test

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/go-otari/otari/internal/fixture"
)

// gestures writes so many random rows of each large table of arm gestures. Beyond those that it has, they are drawn
// again, with a noise of 2% in each feature.
func gestures(b *testing.B, count int) tables {
	resample := func(from string) string {
		records, random := fixture.Records(b, from), rand.New(rand.NewPCG(1, 1))
		file, err := os.Create(filepath.Join(b.TempDir(), "gestures.csv"))
		fixture.Check(b, err)
		w, order := csv.NewWriter(file), random.Perm(len(records)-1)
		fixture.Check(b, w.Write(records[0]))
		for i := range count {
			record := slices.Clone(records[1+order[i%len(order)]])
			for k := 0; count > len(order) && k < len(record)-1; k++ {
				noisy := fixture.Number(b, record[k]) * (1 + 0.02*random.NormFloat64())
				record[k] = strconv.FormatFloat(noisy, 'g', 5, 64)
			}
			fixture.Check(b, w.Write(record))
		}
		w.Flush()
		fixture.Check(b, cmp.Or(w.Error(), file.Close()))
		return file.Name()
	}
	all := reference(b, "large/emg-a", "large/emg-b")
	return tables{resample(all.source), resample(all.target)}
}

// fitting returns a function that times a recommended fit. Under units that start with a name, it also reports the
// peak memory, the model's size, and how much of the target the model gets right.
func (p tables) fitting(b *testing.B, program, name string) func() float64 {
	model, classes := filepath.Join(b.TempDir(), "model"), filepath.Join(b.TempDir(), "classes.csv")
	return func() float64 {
		cmd := exec.Command(program, "fit", "--source", p.source, "--target", p.target, "--label", "label", "--auto",
			"--model", model)
		start := time.Now()
		fixture.Check(b, cmd.Run())
		seconds := time.Since(start).Seconds()
		reportMemory(b, cmd, name+"-MiB")
		info, err := os.Stat(model)
		fixture.Check(b, err)
		b.ReportMetric(float64(info.Size())/1e6, name+"-model-MB")
		command(b, ".", program, "predict", "-q", "--model", model, "--in", p.target, "--out", classes)
		b.ReportMetric(percentEqual(labelsIn(b, classes), labelsIn(b, p.target)), name+"-accuracy")
		return seconds
	}
}

// labelsIn returns the column "label" of a file without quotes. It holds no more of it, since on Linux a child's
// peak memory starts from that of this process.
func labelsIn(b *testing.B, path string) (labels []string) {
	file, err := os.Open(path)
	fixture.Check(b, err)
	lines := bufio.NewScanner(file)
	lines.Scan()
	for k := slices.Index(strings.Split(lines.Text(), ","), "label"); lines.Scan(); {
		labels = append(labels, strings.Clone(strings.Split(lines.Text(), ",")[k]))
	}
	fixture.Check(b, cmp.Or(lines.Err(), file.Close()))
	return labels
}

func percentEqual(got, want []string) (percent float64) {
	for i, label := range want {
		if got[i] == label {
			percent += 100 / float64(len(want))
		}
	}
	return percent
}

// BenchmarkGrowth fits the arm gestures at 100,000 rows a side beside the release, and then at ten times the rows
// beside a tenth.
func BenchmarkGrowth(b *testing.B) {
	now := build(b, ".")
	race(b, "release", func(b *testing.B) (peer, ours func() float64) {
		p := gestures(b, 100_000)
		return p.fitting(b, released(b), "peer"), p.fitting(b, now, "our")
	})
	for _, count := range []int{100_000, 1_000_000} {
		race(b, fmt.Sprint(count), func(b *testing.B) (peer, ours func() float64) {
			return gestures(b, count/10).fitting(b, now, "peer"), gestures(b, count).fitting(b, now, "our")
		})
	}
}
