//go:build cgo && unix

package otari_test

import (
	"io"
	"math"
	"os"
	"os/exec"
	signals "os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/go-otari/otari/internal/fixture"
)

const (
	cleanSource = "id,label,x,y\n007,a,0.5,0\n008,a,1,0.5\n009,b,5,5\n010,b,6,5.5\n"
	cleanTarget = "x,y,label\n10,10.5,a\n11,10,\n15,15.5,b\n16,14,\n13,12,\n"
	pair        = " --source s.csv --target t.csv --label label "
)

// TestCommand drives the real binary.
func TestCommand(t *testing.T) {
	fixture.Slow(t)
	bin := t.TempDir()
	t.Setenv("GOBIN", bin)
	command(t, ".", "go", "install", "./cmd/otari")
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for name, test := range map[string]func(*testing.T){
		"fit then transform": testFitThenTransform, "saved forms": testSavedForms,
		"messages": testMessages, "failures keep the old output": testFailuresKeepTheOldOutput,
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			write(t, "s.csv", cleanSource)
			write(t, "t.csv", cleanTarget)
			test(t)
		})
	}
}

func write(t *testing.T, path, text string) {
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
}

func shell(t *testing.T, script string) string {
	t.Helper()
	return command(t, ".", "sh", "-ec", script)
}

func testFitThenTransform(t *testing.T) {
	for _, flags := range []string{"", "--refine", "--regularizer none", "--constraint target --scale standardize", "--perplexity auto"} {
		shell(t, "otari adapt"+pair+"--out a.csv "+flags+"; otari fit"+pair+"--model m "+flags+
			"; otari transform --model m --in - --out b.parquet <s.csv; otari transform --inverse --model m --in b.parquet --out c.tsv"+
			"; otari transform --model - --in s.csv --out b.csv <m")
		want := fixture.Records(t, "a.csv")
		for i, record := range fixture.Records(t, "b.csv")[1:] {
			for k, got := range record {
				if got != want[i+1][k] && (k < 2 || !(math.Abs(fixture.Number(t, got)-fixture.Number(t, want[i+1][k])) < 1e-6)) {
					t.Errorf("%q: got %q, want %q", flags, record, want[i+1])
				}
			}
		}
		if back := shell(t, "cat c.tsv"); !strings.HasPrefix(back, "id\tlabel\tx\ty\n007\ta\t") {
			t.Errorf("%q: there and back gives %q", flags, back)
		}
	}
}

func testSavedForms(t *testing.T) {
	const adapt = "otari adapt -q" + pair + "--semi-supervised --out -"
	want := shell(t, adapt)
	for _, target := range []string{
		"Field data\r\n\r\n Y ;X;Label;\r\n10,5;10; A;\r\n10;11;;\r\n15,5;15;B;\r\n14;16;;\r\n12;13;;\r\n;;;\r\n",
		"\ufeff\tx\ty\tlabel\tnote\n0\t10\t10.5\ta\t1\n1\t11\t10\t\t2\n2\t15\t15.5\tb\t?\n3\t16\t14\t\t\n4\t13\t12\t\t\n",
	} {
		if write(t, "t.csv", target); shell(t, adapt) != want {
			t.Errorf("%q gives %q, want %q", target, shell(t, adapt), want)
		}
	}
}

func testMessages(t *testing.T) {
	for script, want := range map[string]string{
		"otari --version":                                      "otari version",
		"otari completion bash":                                "__start_otari",
		"otari __complete adapt --constraint ''":               "global",
		"otari adapt" + pair + "--out - 2>&1 >a":               "features: \"x\", \"y\"\nleft out \"id\"",
		"otari fit --help":                                     "Examples:",
		"otari adapt -q" + pair + "--out a --target-classes -": "label,label=a,label=b,row,novelty,unknown\na,",
	} {
		if got := shell(t, script); !strings.Contains(got, want) || strings.Contains(got, "\r") {
			t.Errorf("%s: got %q", script, got)
		}
	}
	if got := shell(t, "otari adapt --quiet"+pair+"--out a"); got != "" {
		t.Errorf("quiet printed %q", got)
	}
}

func testFailuresKeepTheOldOutput(t *testing.T) {
	shell(t, "otari fit"+pair+"--model m; mkdir out; echo old >out/o.csv")
	rows := cleanSource + strings.Repeat("011,a,1,2\n", 20000)
	checkWhole := func(name string, err error) {
		if left := shell(t, "ls -A out; cat out/o.csv"); err == nil || left != "o.csv\nold\n" {
			t.Errorf("%s: got %v, leaving %q", name, err, left[:min(len(left), 100)])
		}
	}
	const transform = "exec otari transform --model m --out out/o.csv --in "
	write(t, "late.csv", rows+"012,a,oops,2\n")
	checkWhole("a late bad row", exec.CommandContext(t.Context(), "sh", "-c", transform+"late.csv").Run())
	write(t, "long.csv", rows)
	checkWhole("no room", exec.CommandContext(t.Context(), "sh", "-c", "trap '' XFSZ; ulimit -f 8; "+transform+"long.csv").Run())

	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", transform+"-")
		signals.Notify(make(chan os.Signal, 1), signal) // A child would inherit one that is ignored, as under nohup.
		stdin, err := cmd.StdinPipe()
		fixture.Check(t, err)
		fixture.Check(t, cmd.Start())
		signals.Reset(signal)
		_, err = io.WriteString(stdin, rows)
		fixture.Check(t, err)
		for begun := []string(nil); len(begun) == 0; begun, _ = filepath.Glob("out/.otari-*") {
			time.Sleep(time.Millisecond)
		}
		fixture.Check(t, cmd.Process.Signal(signal))
		checkWhole(signal.String(), cmd.Wait())
		if status := cmd.ProcessState.Sys().(syscall.WaitStatus); !status.Signaled() || status.Signal() != signal {
			t.Errorf("%v: it ended with %v, which a shell's loop would pass over", signal, cmd.ProcessState)
		}
	}
}
