package main

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

const kernelPackage = "internal/kernel."

var (
	instructionLine = regexp.MustCompile(`^ *([0-9a-f]+):\s+(.*)`)
	target          = regexp.MustCompile(`0x[0-9a-f]+ <.*`)
	tracedAddress   = regexp.MustCompile(`(?m)^Trace .*\[\w+/(\w+)/`)
)

// trace builds this program for arm64, and returns the instructions that each job executes.
func trace(scratch, tags string) (jobs [][]string) {
	program, logPath := filepath.Join(scratch, "program"), filepath.Join(scratch, "log")
	build := exec.Command("go", "build", "-tags", tags, "-o", program, "./internal/app/cycles")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	output(build)
	instructions, fenceAddress := disassemble(program)

	run := exec.Command("qemu-aarch64", "-d", "exec,nochain", "-D", logPath, program, "-traced")
	run.Env = append(os.Environ(), "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1") // Its versions differ.
	output(run)
	text, err := os.ReadFile(logPath)
	check(err)
	for _, match := range tracedAddress.FindAllSubmatch(text, -1) {
		if address := hexadecimal(string(match[1])); address == fenceAddress {
			jobs = append(jobs, nil)
		} else if instruction, ok := instructions[address]; ok && jobs != nil {
			jobs[len(jobs)-1] = append(jobs[len(jobs)-1], instruction)
		}
	}
	if want := len(newJobs()) + 1; len(jobs) != want {
		log.Fatalf("the trace has %d fences, not %d", len(jobs), want)
	}
	return jobs
}

// disassemble returns, by address, the instructions of the kernels and their callers, and where fence begins.
func disassemble(program string) (instructions map[uint64]string, fenceAddress uint64) {
	instructions = map[uint64]string{}
	wanted := false
	for line := range strings.Lines(output(exec.Command("llvm-objdump"+*llvm, "-d", "--no-show-raw-insn", program))) {
		if address, name, ok := strings.Cut(line, " <"); ok && strings.HasSuffix(name, ">:\n") {
			wanted = strings.Contains(name, kernelPackage) || strings.HasPrefix(name, "main.") || strings.HasPrefix(name, "math.") || strings.HasPrefix(name, "runtime.memmove")
			if name == "main.fence>:\n" {
				fenceAddress = hexadecimal(address)
			}
		} else if match := instructionLine.FindStringSubmatch(line); match != nil && wanted {
			// A call counts as a jump, since what it runs is in the trace.
			text := target.ReplaceAllString(match[2], "elsewhere")
			instructions[hexadecimal(match[1])] = strings.NewReplacer("bl\t", "b\t", "blr\t", "br\t").Replace(text)
		}
	}
	return instructions, fenceAddress
}

func hexadecimal(text string) uint64 {
	value, err := strconv.ParseUint(text, 16, 64)
	check(err)
	return value
}
