// Cycles estimates how much faster the NEON kernels are than their compiled Go twins, without an
// arm64 machine. Run it from the module's root:
//
//	go run ./internal/app/cycles
//
// It runs each kernel under qemu-aarch64, and gives the instructions that were executed to llvm-mca,
// which assumes that all loads hit the cache and all branches are foreseen. The total weights each
// kernel by its share in a profile of the plain Go code on the digits, which needs the reference data.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

var (
	llvm   = flag.String("llvm", "-19", "`suffix` of LLVM's programs; before 17 it has no model of these cores")
	traced = flag.Bool("traced", false, "just run the kernels, as under qemu")

	cores = []string{"neoverse-n1", "neoverse-v2", "apple-m1"}
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); *traced {
		runKernels()
		return
	}
	scratch, err := os.MkdirTemp("", "otari-cycles")
	check(err)
	defer func() { check(os.RemoveAll(scratch)) }()
	jobs := newJobs()
	seconds, neon, twin := profile(scratch), trace(scratch, ""), trace(scratch, "purego")
	total, shortened := 0.0, make([]float64, len(cores))
	for _, job := range jobs {
		total += seconds[job.function]
	}
	fmt.Printf("| kernel | share | %s |\n|---|---|%s\n", strings.Join(cores, " | "), strings.Repeat("---|", len(cores)))
	for k, job := range jobs {
		share := seconds[job.function] / total
		fmt.Printf("| %s | %.1f%% |", job.name, 100*share)
		for c, core := range cores {
			ratio := cycles(twin[k], core) / cycles(neon[k], core)
			shortened[c] += share / ratio
			fmt.Printf(" %.1f× |", ratio)
		}
		fmt.Println()
	}
	fmt.Print("| all, weighted | |")
	for _, part := range shortened {
		fmt.Printf(" %.2f× |", 1/part)
	}
	fmt.Println()
}

// profile returns the seconds that the plain Go build spends within each function of package kernel.
func profile(scratch string) map[string]float64 {
	path, seconds := filepath.Join(scratch, "profile"), map[string]float64{}
	output(exec.Command("go", "test", "-tags", "purego", "-o", filepath.Join(scratch, "test"), "-cpuprofile", path, "-run", "^$", "-bench", "Digits/(entropic|quadratic)/source", "-benchtime", "5x", "./transform"))
	for line := range strings.Lines(output(exec.Command("go", "tool", "pprof", "-top", "-unit", "s", "-nodefraction", "0", path))) {
		if _, name, ok := strings.Cut(line, kernelPackage); ok {
			within, err := strconv.ParseFloat(strings.TrimSuffix(strings.Fields(line)[3], "s"), 64)
			check(err)
			seconds[strings.Fields(name)[0]] += within
		}
	}
	if len(seconds) == 0 {
		log.Fatal("the profile is empty: are the reference data there?")
	}
	return seconds
}

// cycles returns how long some instructions take on a core.
func cycles(instructions []string, core string) (count float64) {
	cmd := exec.Command("llvm-mca"+*llvm, "-mtriple=aarch64", "-mcpu="+core, "-iterations=1", "-instruction-info=false", "-resource-pressure=false")
	cmd.Stdin = strings.NewReader(strings.Join(instructions, "\n") + "\n")
	_, rest, _ := strings.Cut(output(cmd), "Total Cycles:")
	_, err := fmt.Sscan(rest, &count)
	check(err)
	return count
}

func output(cmd *exec.Cmd) string {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	text, err := cmd.Output()
	if err != nil {
		log.Fatalf("%s: %v\n%.2000s", cmd, err, complaints.String())
	}
	return string(text)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
