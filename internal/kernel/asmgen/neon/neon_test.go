package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

func TestLLVMReadsEachWordAsMeant(t *testing.T) {
	assembly, _ := generate()
	words, input := regexp.MustCompile(`WORD \$0x(..)(..)(..)(..) // (.*)`).FindAllStringSubmatch(assembly, -1), ""
	for _, w := range words {
		input += fmt.Sprintf("0x%s 0x%s 0x%s 0x%s\n", w[4], w[3], w[2], w[1])
	}
	cmd := exec.Command("llvm-mc", "--disassemble", "--triple=aarch64", "--mattr=+dotprod")
	cmd.Stdin = strings.NewReader(input)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	lines := strings.Split(strings.TrimSpace(strings.Replace(string(output), ".text", "", 1)), "\n")
	if len(lines) != len(words) || len(words) != strings.Count(assembly, "WORD") {
		t.Fatalf("%d lines for %d words:\n%.999s", len(lines), len(words), output)
	}
	for k, line := range lines {
		if got := strings.Join(strings.Fields(line), " "); got != words[k][5] {
			t.Errorf("%s is %s", words[k][0], got)
		}
	}
}

func TestEveryKernelIsThereAndSparesReservedRegisters(t *testing.T) {
	assembly, _ := generate()
	for name := range spec.Signatures {
		if !strings.Contains(assembly, "·"+name+"Vector(") {
			t.Errorf("%s is missing", name)
		}
	}
	for _, name := range regexp.MustCompile(`\b[Rx](\d+)\b`).FindAllStringSubmatch(assembly, -1) {
		if number, _ := strconv.Atoi(name[1]); number >= 16 && number <= 18 || number >= 26 {
			t.Fatalf("%s is reserved", name[0])
		}
	}
}
