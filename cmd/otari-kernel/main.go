// Otari-kernel builds a gophernotes kernel with this module's packages, gota, gonum's
// mat and golearn compiled in, and registers it with Jupyter as "Go (OTARI)". Run it in
// a checkout, or in a module that depends on one:
//
//	go run github.com/go-otari/otari/cmd/otari-kernel [-prefix folder]
//
// It needs a C compiler. It works on a temporary copy of gophernotes, and changes no go.mod.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

const (
	kernelName = "otari"
	program    = "gophernotes"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("otari-kernel: ")
	prefix := flag.String("prefix", "", "install under `folder`/share/jupyter (default: the user's Jupyter data folder)")
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	folder, err := install(*prefix)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("installed the kernel in", folder)
}

// install leaves a kernel that is there as it was, unless the new one builds.
func install(prefix string) (folder string, err error) {
	data := filepath.Join(prefix, "share", "jupyter")
	if prefix == "" {
		if data, err = run("", nil, "jupyter", "--data-dir"); err != nil {
			return "", fmt.Errorf("%w: install Jupyter, or give -prefix", err)
		}
	}
	if folder, err = filepath.Abs(filepath.Join(data, "kernels", kernelName)); err != nil {
		return "", err
	}
	work, err := os.MkdirTemp("", "otari-kernel")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	if err := os.MkdirAll(filepath.Dir(folder), 0o777); err != nil {
		return "", err
	}
	if err := build(work, filepath.Join(folder, program)); err != nil {
		return "", err
	}
	spec, err := json.MarshalIndent(map[string]any{
		"argv": []string{filepath.Join(folder, program), "{connection_file}"}, "display_name": "Go (OTARI)", "language": "go",
	}, "", "  ")
	if err != nil {
		return "", err
	}
	return folder, os.WriteFile(filepath.Join(folder, "kernel.json"), append(spec, '\n'), 0o666)
}
