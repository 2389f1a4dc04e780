package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"go/version"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

const (
	module      = "github.com/go-otari/otari"
	gophernotes = "github.com/gopherdata/gophernotes@v0.7.5"
	// The versions that it asks for do not work on Go 1.26.
	gomacro = "github.com/cosmos72/gomacro@v0.0.0-20231101204900-3dc08f5f8fea"
	tools   = "golang.org/x/tools@v0.50.0"
	// Go 1.27 removed the setting gotypesalias, which the interpreter needs.
	toolchain = "go1.26.8"
)

// bound lists the packages that cells can import, beside those that the interpreter has.
var bound = []string{
	module + "/adapters", module + "/adapters/files", module + "/adapters/plots", module + "/transform", module + "/otari",
	"github.com/go-gota/gota/dataframe", "github.com/go-gota/gota/series", "gonum.org/v1/gonum/mat",
	"github.com/sjwhitworth/golearn/base", "github.com/sjwhitworth/golearn/knn", "github.com/sjwhitworth/golearn/evaluation",
	// The interpreter has these, but as an old Go had them.
	"context", "errors", "io", "os", "strings",
}

//go:embed interrupt.go.txt
var interrupt []byte

// build makes the kernel in an empty folder, and writes its program to the output.
func build(work, output string) error {
	checkout, err := run("", nil, "go", "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return fmt.Errorf("%w: run this in a checkout, or in a module that depends on one", err)
	}
	env := []string{"GOWORK=off", "GOFLAGS=-mod=mod", "CGO_ENABLED=1"}
	if version.Lang(runtime.Version()) != version.Lang(toolchain) {
		log.Printf("building with %s, which Go fetches if need be", toolchain)
		env = append(env, "GOTOOLCHAIN="+toolchain)
	}
	goTool := func(args ...string) (string, error) { return run(work, env, "go", args...) }
	log.Print("fetching ", gophernotes)
	described, err := goTool("mod", "download", "-json", gophernotes)
	if err != nil {
		return fmt.Errorf("%w\n%s", err, described)
	}
	var download struct{ Dir string }
	if err := json.Unmarshal([]byte(described), &download); err != nil {
		return err
	}
	if err := os.CopyFS(work, os.DirFS(download.Dir)); err != nil {
		return err
	}
	if err := mend(work); err != nil {
		return err
	}
	// The interpreter cannot read the type checker's nodes for aliases.
	// A path within this module's lets the kernel import its internal packages.
	if _, err := goTool("mod", "edit", "-module="+module+"/kernel", "-go=1.26.0", "-godebug=gotypesalias=0", "-require="+gomacro, "-require="+tools,
		"-require="+module+"@v0.0.0", "-replace="+module+"="+checkout); err != nil {
		return err
	}
	log.Print("generating bindings")
	packages, err := load(goTool)
	if err != nil {
		return err
	}
	source, err := bindings(packages)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(work, "bindings.go"), source, 0o666); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(work, "interrupt.go"), interrupt, 0o666); err != nil {
		return err
	}
	log.Print("compiling; the first time takes a few minutes")
	_, err = goTool("build", "-buildvcs=false", "-o", output, ".")
	return err
}

// mend makes a few changes to the copy of gophernotes.
func mend(work string) error {
	for _, change := range []struct{ file, pattern, with string }{
		// A proxy needs the result type of its interface, which newer interpreters check.
		{"x_package.go", `(JSON_ +func\(interface\{\}\)|JSON\(\)) string`, "$1 map[string]interface{}"},
		// Types then come from reflection. Reading them from Go's installation takes
		// seconds, and fills cells with warnings about generics.
		{"kernel.go", `ir := interp\.New\(\)`, "$0; ir.Comp.Universe.Importer = &xreflect.Importer{}; catchInterrupts(ir)"},
		{"kernel.go", `vals, types, executionErr := doEval\(ir, outerr, code\)`, "beginCell(); $0; executionErr = endCell(executionErr)"},
		{"kernel.go", `github\.com/gopherdata/gophernotes/imports`, module + "/kernel/imports"},
	} {
		path := filepath.Join(work, change.file)
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := os.WriteFile(path, regexp.MustCompile(change.pattern).ReplaceAll(source, []byte(change.with)), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// load returns the types of the bound packages, as the kernel will be built with them.
func load(goTool func(...string) (string, error)) (packages []*types.Package, err error) {
	listed, err := goTool(append([]string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, bound...)...)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for line := range strings.Lines(listed) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range bound {
		p, err := reader.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// run returns what a program prints. Its messages pass through.
func run(folder string, env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), env...), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(output)), err
}
