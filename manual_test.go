//go:build cgo && unix

package otari_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// A block is a script or a program, perhaps with a comment that names what else checks it, and what it prints.
var block = regexp.MustCompile("(?s)(<!-- [^\n]* checks this. -->\n)?```(sh|go)\n(.*?)```\n(?:\n```text\n(.*?)```)?")

// TestManual runs each of the users' pages from top to bottom, in what looks like a fresh checkout.
func TestManual(t *testing.T) {
	fixture.Slow(t)
	root, dir, bin := fixture.Root(t), t.TempDir(), t.TempDir()
	for _, name := range []string{"adapters", "cmd", "internal", "otari", "pipeline_example", "transform", "go.mod", "go.sum"} {
		fixture.Check(t, os.Symlink(filepath.Join(root, name), filepath.Join(dir, name)))
	}
	t.Setenv("GOBIN", bin)
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, page := range []string{"README.md", "docs/guide.md", "docs/columns.md", "docs/batches.md", "docs/verdict.md", "docs/regression.md", "docs/library.md"} {
		blocks := block.FindAllStringSubmatch(read(t, page), -1)
		if blocks == nil {
			t.Errorf("%s has no commands", page)
		}
		for _, b := range blocks {
			elsewhere, language, code, shown := b[1] != "", b[2], b[3], b[4]
			if elsewhere {
				continue
			}
			if language == "go" {
				write(t, filepath.Join(dir, "main.go"), code)
				code = "go run main.go"
			}
			printed := command(t, dir, "sh", "-ec", code)
			for part := range strings.SplitSeq(shown, "…") {
				if !shows(printed, part) {
					t.Errorf("%s shows\n%s\nbut the output is\n%s", page, part, printed)
				}
			}
		}
		models, _ := filepath.Glob(filepath.Join(dir, "*.otari"))
		for _, model := range models { // Each page must fit its own.
			fixture.Check(t, os.Remove(model))
		}
	}
}

var number = regexp.MustCompile(`[0-9]+(\.[0-9]+)?`)

// shows reports whether some output has a text, with any spacing and with numbers that are near its own.
func shows(output, text string) bool {
	text, output = strings.Join(strings.Fields(text), " "), strings.Join(strings.Fields(output), " ")
	words := number.Split(text, -1)
	for k, word := range words {
		words[k] = regexp.QuoteMeta(word)
	}
	pattern := regexp.MustCompile(strings.Join(words, `([0-9]+(?:\.[0-9]+)?)`))
	return slices.ContainsFunc(pattern.FindAllStringSubmatch(output, -1), func(match []string) bool {
		return slices.EqualFunc(match[1:], number.FindAllString(text, -1), near)
	})
}

// near allows for other processors: a number may be off by 1 in the last digit shown, or by a hundredth of itself.
func near(got, shown string) bool {
	x, _ := strconv.ParseFloat(got, 64)
	y, _ := strconv.ParseFloat(shown, 64)
	_, decimals, _ := strings.Cut(shown, ".")
	return math.Abs(x-y) <= max(1.001*math.Pow10(-len(decimals)), y/100)
}

func TestAWrongFigureInTheManualIsSeen(t *testing.T) {
	const output = "read 300 rows\nabout 93% right,  against 61.5%"
	for text, want := range map[string]bool{
		"about 93% right, against 61.5%": true, "about 94% right, against 61.2%": true,
		"about 96% right": false, "against 65.1%": false, "read 30 rows": false, "about 93% wrong": false,
	} {
		if got := shows(output, text); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("docs/*.md")
	fixture.Check(t, err)
	link, heading, punctuation := regexp.MustCompile(`\]\(([^):# ]*)(#[^)]*)?\)`), regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^a-z0-9 -]`)
	for _, page := range append(pages, "README.md", "CHANGELOG.md") {
		for _, l := range link.FindAllStringSubmatch(read(t, page), -1) {
			path := page
			if l[1] != "" {
				path = filepath.Join(filepath.Dir(page), l[1])
			}
			anchors := []string{""}
			for _, h := range heading.FindAllStringSubmatch(read(t, path), -1) {
				anchors = append(anchors, "#"+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
			}
			if !slices.Contains(anchors, l[2]) {
				t.Errorf("%s links to %s%s", page, l[1], l[2])
			}
		}
	}
}
