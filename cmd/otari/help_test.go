package main

import (
	"strings"
	"testing"
)

func TestHelpGroupsTheFlags(t *testing.T) {
	var help strings.Builder
	if code := run(t.Context(), []string{"adapt", "--help"}, nil, &help, &help); code != 0 {
		t.Fatal(help.String())
	}
	_, flags, _ := strings.Cut(help.String(), "\nFlags:\n")
	first, rest, _ := strings.Cut(flags, "\n\n")
	if !strings.Contains(first, "--auto ") || strings.Count(first, "\n") > 10 {
		t.Errorf("the first flags are\n%s", first)
	}
	for _, group := range flagGroups {
		_, section, _ := strings.Cut(rest, group.title+":\n")
		section, _, _ = strings.Cut(section, "\n\n")
		for name := range strings.FieldsSeq(group.names) {
			if !strings.Contains(section, "   --"+name+" ") {
				t.Errorf("--%s is not under %q", name, group.title)
			}
		}
	}
}

func TestAutoNeedsALabel(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	expect(t, "adapt --source s.csv --target t.csv --out o.csv --auto", 2, "--auto needs --label")
}
