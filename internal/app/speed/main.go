// Speed times fresh runs of otari adapt, and prints Markdown tables. Run it from the
// module's root:
//
//	go run ./internal/app/speed
//
// It compares whole commands with the latest release, and the solver with Python's POT, on
// the same data and cores. It needs the reference data, whose peer/pot.py lists the Debian
// packages that POT needs. The flag -only picks another table:
//
//	variants    each regularizer and constraint beside POT
//	categories  tables of categories beside a plain cloud
//	shapes      clusters and outliers beside a plain cloud
//	large       large problems
//	kernels     the assembly beside plain Go
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/kernel"
)

var (
	shared  = flag.String("shared", "../shared", "`folder` of the reference data")
	python  = flag.String("python", "/usr/bin/python3", "`interpreter` that has POT")
	binary  = flag.String("otari", "", "`program` to time (default a new build)")
	only    = flag.String("only", "", "print this other `table`: variants, categories, shapes, large or kernels")
	release = flag.String("release", "32a4ab6", "`commit` to compare whole commands with")
	most    = flag.Int("most", 100_000, "most `rows` a side of the large clusters")
	runs    = flag.Int("runs", 7, "fresh processes for each median")

	scratch string
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	var err error
	scratch, err = os.MkdirTemp("", "otari-speed")
	check(err)
	defer func() { check(os.RemoveAll(scratch)) }()
	if *binary == "" {
		*binary = filepath.Join(scratch, "otari.exe")
		output(exec.Command("go", "build", "-o", *binary, "./cmd/otari"))
	}
	fmt.Printf("%d cores, %s kernels.\n", runtime.GOMAXPROCS(0), kernel.Name())
	switch *only {
	case "shapes":
		compareShapes()
	case "large":
		compareLarge()
	case "kernels":
		compareKernels()
	case "categories":
		compareCategories()
	case "variants":
		compareVariants()
	case "":
		compareJobs()
	default:
		log.Fatalf("no table is called %q", *only)
	}
}

// result is what a run reports, and the peak memory of its process where the system tells it in KiB.
type result struct {
	Seconds    float64
	Iterations int
	mebibytes  int64
}

func run(program, source, target string, flags ...string) (r result) {
	flags = append([]string{"adapt", "--quiet", "--source", source, "--target", target, "--keep", "label", "--out", os.DevNull, "--report", "-"}, flags...)
	cmd := exec.Command(program, flags...)
	check(json.Unmarshal(output(cmd), &r))
	if runtime.GOOS == "linux" {
		r.mebibytes = reflect.ValueOf(cmd.ProcessState.SysUsage()).Elem().FieldByName("Maxrss").Int() >> 10
	}
	return r
}

// adapt runs the command once, and returns the seconds in its report.
func adapt(source, target string, flags ...string) float64 {
	return run(*binary, source, target, flags...).Seconds
}

// save writes points, with a label that nothing uses, and returns the file's path.
func save(name string, points *mat.Dense) string {
	frame, path := dataframe.LoadMatrix(points), filepath.Join(scratch, name+".csv")
	label := frame.Col(frame.Names()[0])
	label.Name = "label"
	check(files.WriteFile(path, frame.Mutate(label), files.WriteOptions{}))
	return path
}

// data returns the path of a table of the reference data.
func data(name string) string { return filepath.Join(*shared, "data", name+".csv.gz") }

func output(cmd *exec.Cmd) []byte {
	cmd.Stderr = os.Stderr
	text, err := cmd.Output()
	check(err)
	return text
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
