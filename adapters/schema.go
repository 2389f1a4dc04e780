package adapters

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// schema says what each column is for.
type schema struct {
	features                  []string
	label, weight, perplexity string
}

func newSchema(config Config, source, target *table) (*schema, error) {
	s := &schema{features: config.Features, label: config.Label, weight: config.Weight, perplexity: config.PerplexityColumn}
	if s.label != "" && !source.has(s.label) {
		return nil, source.fault(s.label, -1, ErrNoColumn)
	}
	for _, column := range []string{s.weight, s.perplexity} {
		if column != "" && !source.has(column) && !target.has(column) {
			return nil, source.fault(column, -1, ErrNoColumn)
		}
	}
	taken := map[string]bool{}
	for _, column := range config.Keep {
		if !source.has(column) {
			return nil, source.fault(column, -1, ErrNoColumn)
		}
		taken[column] = true
	}
	for _, column := range []string{s.label, s.weight, s.perplexity} {
		if column != "" {
			taken[column] = true
		}
	}
	for _, column := range s.features {
		if taken[column] {
			return nil, fmt.Errorf("%w: the feature %q is named twice, or has another role too", otari.ErrSettings, column)
		}
		taken[column] = true
	}
	if s.features == nil {
		for _, column := range slices.DeleteFunc(source.frame.Names(), func(name string) bool { return taken[name] }) {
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

// sample returns the numbers that a model needs of a table.
func (s *schema) sample(t *table) (sample transform.Sample, err error) {
	if sample.Points, err = t.matrix(s.features); err != nil {
		return sample, err
	}
	if sample.Weights, err = t.optional(s.weight); err != nil {
		return sample, err
	}
	sample.Perplexities, err = t.optional(s.perplexity)
	return sample, err
}
