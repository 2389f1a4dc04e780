package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// sheet is a table of cells, each row by its columns' names.
type sheet struct {
	columns []string
	rows    []map[string]string
}

func (s sheet) clone() sheet {
	s.columns, s.rows = slices.Clone(s.columns), slices.Clone(s.rows)
	for i, row := range s.rows {
		s.rows[i] = map[string]string{}
		for _, name := range s.columns {
			s.rows[i][name] = row[name]
		}
	}
	return s
}

func (s sheet) write(t *testing.T, path string) {
	lines := []string{strings.Join(s.columns, ",")}
	for _, row := range s.rows {
		var cells []string
		for _, name := range s.columns {
			cells = append(cells, row[name])
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	fixture.Check(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
}

// byID reads a table's rows by their column "id".
func byID(t *testing.T, path string) map[string]map[string]string {
	records, rows := fixture.Records(t, path), map[string]map[string]string{}
	for _, record := range records[1:] {
		row := map[string]string{}
		for k, name := range records[0] {
			row[name] = record[k]
		}
		rows[row["id"]] = row
	}
	return rows
}

// combination is a pair of tables and the flags to fit them with.
type combination struct {
	source, target sheet
	flags          string
}

func (c combination) has(flags ...string) bool {
	return slices.ContainsFunc(flags, func(flag string) bool { return strings.Contains(c.flags+" ", flag+" ") })
}

func (c combination) clone() combination {
	return combination{c.source.clone(), c.target.clone(), c.flags}
}

// drawFlags returns settings that the command accepts together.
func drawFlags(r *rand.Rand) string {
	pick := func(choices ...string) string { return " " + choices[r.IntN(len(choices))] }
	job := pick("--plain", "--refine", "--refine", "--refine", "--semi-supervised", "--regression", "--regression --semi-supervised",
		"--plain --perplexity auto", "--plain --class-shares a=1,b=2,c=2", "--refine --class-shares a=2,b=1,c=1")
	solver := pick("", "", "", "--regularizer quadratic", "--constraint target", "--constraint both", "--constraint global", "--relax target --relax-cost 20", "--relax source")
	if !strings.Contains(job, "perplexity") {
		solver = pick(solver, solver+" --perplexity 4", solver+" --perplexity 4", solver, solver, "--regularizer none")
	}
	if !strings.Contains(job, "--regression --semi") {
		job += pick("", "", "", "--map barycentric", "--map quantile", "--map linear")
	}
	if !strings.Contains(solver, "none") { // With this metric, many exact plans cost the same.
		solver += pick("", "", "", "--metric manhattan")
	}
	return "--label label --keep id --weight w" + job + solver + pick("", "", "--scale standardize", "--scale common") + pick("", "", "--space model") +
		pick("", "", "--domain site") + pick("", "--categorical color") + pick("", "--missing impute") + pick("", "", "", "--features shared")
}

// drawCombination gives the tables only what the flags can take: gaps, sites, a category, or a column of their own.
func drawCombination(r *rand.Rand) combination {
	c := combination{flags: drawFlags(r)}
	gap, offset, weighted := 2+4*r.Float64(), 2*r.Float64(), r.IntN(2) == 0
	for side, s := range []*sheet{&c.source, &c.target} {
		s.columns = []string{"id", "label", "w", "x0", "x1", "x2", "x3"}
		for flag, name := range map[string]string{"--domain": "site", "--categorical": "color", "--features": fmt.Sprint("own", side)} {
			if c.has(flag) {
				s.columns = append(s.columns, name)
			}
		}
		slices.Sort(s.columns)
		for i := range 60 + r.IntN(40) {
			class, site := i%3, r.IntN(2)
			row := map[string]string{"id": fmt.Sprint("r", i), "label": "abc"[class : class+1], "w": "1", "site": fmt.Sprint("s", site), "color": fmt.Sprint("c", class+r.IntN(2))}
			for k, name := range []string{"x0", "x1", "x2", "x3", "own0", "own1"} {
				value := r.NormFloat64() + offset*float64(side) + map[bool]float64{true: gap}[k == class] + map[bool]float64{true: float64(site)}[c.has("--domain")]
				row[name] = fmt.Sprintf("%.6f", map[bool]float64{true: math.Exp(value), false: value}[k == 3])
				if c.has("--missing") && r.IntN(15) == 0 {
					row[name] = ""
				}
			}
			if c.has("--regression") {
				row["label"] = fmt.Sprintf("%.4f", float64(3*class+side)+r.NormFloat64())
			}
			if side == 1 && i >= 12 {
				row["label"] = ""
			}
			if weighted {
				row["w"] = fmt.Sprint(1 + r.IntN(3))
			}
			s.rows = append(s.rows, row)
		}
	}
	return c
}
