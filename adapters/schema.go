package adapters

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// schema says what each column is for.
type schema struct {
	features                  []string
	label, weight, perplexity string
}

func newSchema(config Config, source, target *table) (*schema, error) {
	s, taken := &schema{}, map[string]bool{}
	// claim returns the table's spelling of a column, and marks it as no feature.
	claim := func(column string, eitherTable bool) (string, error) {
		if column == "" || eitherTable && !source.has(column) && target.has(column) {
			return column, nil
		}
		k, err := source.find(column)
		if err != nil {
			return "", err
		}
		taken[source.names[k]] = true
		return source.names[k], nil
	}
	var faults [3]error
	s.label, faults[0] = claim(config.Label, false)
	s.weight, faults[1] = claim(config.Weight, true)
	s.perplexity, faults[2] = claim(config.PerplexityColumn, true)
	if err := cmp.Or(faults[:]...); err != nil {
		return nil, err
	}
	for _, column := range config.Keep {
		if _, err := claim(column, false); err != nil {
			return nil, err
		}
	}
	for _, column := range config.Features {
		before := len(taken)
		name, err := claim(column, false)
		if err != nil {
			return nil, err
		}
		if s.features = append(s.features, name); len(taken) == before {
			return nil, fmt.Errorf("%w: the feature %q is named twice, or has another role too", otari.ErrSettings, column)
		}
	}
	if config.Features == nil {
		for _, column := range slices.DeleteFunc(source.frame.Names(), func(name string) bool { return taken[name] || cell.Index(name) }) {
			if feature, err := isFeature(column, source, target); err != nil {
				return nil, err
			} else if feature {
				s.features = append(s.features, column)
			}
		}
	}
	if len(s.features) == 0 {
		return nil, source.fault("", -1, ErrNoFeatures)
	}
	return s, nil
}

// isFeature reports whether a source column is meant to hold numbers. One stray
// word or space makes gota read a whole column as text, and that must not drop a
// feature in silence. But digits that were stored as text on purpose stay text.
func isFeature(column string, source, target *table) (bool, error) {
	if !source.typed(column, series.String) {
		return source.typed(column, series.Float, series.Int), nil
	}
	var numbers, words, damaged, identifiers int
	for _, text := range source.texts(column) {
		_, isNumber := cell.Number(text)
		switch {
		case cell.Missing(text):
			damaged++
		case !isNumber:
			words++
			damaged++
		case cell.Identifier(text):
			identifiers++
		default:
			numbers++
			if text != strings.TrimSpace(text) {
				damaged++
			}
		}
	}
	if !target.typed(column, series.Float, series.Int) {
		return identifiers == 0 && damaged > 0 && numbers > words, nil
	}
	if identifiers > 0 || damaged == 0 {
		return false, source.fault(column, -1, fmt.Errorf("%w: it is text here but numbers in the target; keep it, or make it numeric", ErrAmbiguous))
	}
	return true, nil
}
