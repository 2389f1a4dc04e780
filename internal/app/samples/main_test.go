package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestTheShippedTablesAreTheGeneratedOnes(t *testing.T) {
	for name, want := range tables() {
		got, err := os.ReadFile(filepath.Join(fixture.Root(t), folder, name))
		if fixture.Check(t, err); strings.ReplaceAll(string(got), "\r\n", "\n") != want {
			t.Errorf("%s is not what go run ./internal/app/samples writes", name)
		}
	}
}
