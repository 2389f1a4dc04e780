//go:build cgo && unix

package otari_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// nightly installs the command and the manual's script, in a folder that it returns.
func nightly(t *testing.T) (dir string) {
	fixture.Slow(t)
	dir = t.TempDir()
	command(t, ".", "go", "build", "-o", dir, "./cmd/otari")
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	script := regexp.MustCompile(`(?s)<<'END'\n(.*?)\nEND\n`).FindStringSubmatch(read(t, "docs/batches.md"))[1]
	write(t, filepath.Join(dir, "nightly.sh"), script)
	return dir
}

func TestTheNightlyJobStopsAtABrokenBatch(t *testing.T) {
	dir, samples := nightly(t), filepath.Join(fixture.Root(t), "pipeline_example")
	command(t, dir, "otari", "fit", "--source", samples+"/lab.csv", "--target", samples+"/field.csv",
		"--label", "species", "--auto", "--model", "m")
	before := read(t, filepath.Join(dir, "m"))
	dead := regexp.MustCompile(`(?m)^(N\d+),[^,]*`).ReplaceAllString(read(t, samples+"/later.csv"), "$1,0")
	write(t, filepath.Join(dir, "b.csv"), dead)
	job := exec.CommandContext(t.Context(), "sh", "nightly.sh", "m", "b.csv", "out.csv")
	job.Dir = dir
	said, _ := job.CombinedOutput()
	if _, absent := os.Stat(filepath.Join(dir, "out.csv")); job.ProcessState.ExitCode() != 1 || absent == nil {
		t.Errorf("the job went on: %s", said)
	}
	if read(t, filepath.Join(dir, "m")) != before {
		t.Error("the model has changed")
	}
}

func TestTheNightlyJobFollowsGasSensors(t *testing.T) {
	gas := fixture.Shared(t, "data/gas")
	dir, first := nightly(t), gas+"/batch1.csv.gz"
	for _, model := range []string{"alone", "nightly"} {
		command(t, dir, "otari", "fit", "--source", first, "--target", first, "--label", "label", "--auto", "--model", model)
	}
	var means [2]float64
	for _, number := range "123456" {
		batch := gas + "/batch" + string(number) + ".csv.gz"
		command(t, dir, "otari", "predict", "--model", "alone", "--in", batch, "--out", "alone.csv")
		command(t, dir, "sh", "nightly.sh", "nightly", batch, "nightly.csv")
		truth := fixture.Records(t, batch)[1:]
		var right [2]float64
		for k, name := range []string{"alone.csv", "nightly.csv"} {
			for i, row := range fixture.Records(t, filepath.Join(dir, name))[1:] {
				if row[0] == truth[i][len(truth[i])-1] {
					right[k] += 100 / float64(len(truth))
				}
			}
			means[k] += right[k] / 6
		}
		t.Logf("batch %c: %.1f%% left alone, and %.1f%% with the job", number, right[0], right[1])
	}
	if means[1] <= means[0] {
		t.Errorf("%.1f%% are right with the job, and %.1f%% without", means[1], means[0])
	}
}
