package columns

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// HasMeasuredLabel reports whether a source's classes are numbers that look measured, not like codes. Codes are few
// or, if they are many, whole and each in use. A measurement has fractions, or tails in which values hardly recur.
func (s *Schema) HasMeasuredLabel(source *table.Table) bool {
	if len(s.Classes.Names) == 0 {
		return false
	}
	fractions := false
	for _, name := range s.Classes.Names {
		value, ok := numberOf(name)
		if !ok {
			return false
		}
		fractions = fractions || hasFraction(value)
	}
	r := countRepeats(source.Texts(s.Label))
	if len(s.Classes.Names) > few {
		return fractions || r.single > 1 // One may have been mistyped.
	}
	return fractions && 2*r.single > r.cells
}

// WithClasses returns the schema with its first so many classes, and then those that only a target's labels name.
func (s Schema) WithClasses(count int, target *table.Table) (*Schema, error) {
	s.Classes = NewVocabulary(s.Classes.Names[:count])
	if s.Asked.Regression {
		return &s, nil
	}
	texts := target.Texts(s.Label)
	s.Classes = s.Classes.With(texts)
	for _, name := range s.Classes.Names[count:] {
		if meansUnknown(name) {
			const form = "%w: %q is no class of the source; an empty cell marks an unknown label"
			return nil, target.Faultf(s.Label, slices.Index(texts, name), form, transform.ErrLabels, name)
		}
	}
	return &s, nil
}

// meansUnknown reports whether a label looks like a mark for rows that have none, as scikit-learn's −1 is.
func meansUnknown(name string) bool {
	value, number := cell.Number(name)
	word := strings.Trim(cell.Gist(name), "-?")
	return number && value < 0 || cell.MissingLevel(name) ||
		slices.Contains([]string{"", "unknown", "unlabeled", "unlabelled"}, word)
}

// ClassShares puts shares by name into the order of the classes. Just those with weight in the source need one.
func (s *Schema) ClassShares(named map[string]float64, source transform.Sample) ([]float64, error) {
	if named == nil {
		return nil, nil
	}
	names := slices.Sorted(maps.Keys(named))
	codes, shares := s.Classes.Encode(names), make([]float64, len(s.Classes.Names))
	for k, code := range codes {
		if !s.Classes.Has(code) {
			return nil, fmt.Errorf("%w: %q has a share, but is not a class of the source", otari.ErrSettings, names[k])
		}
		shares[code] += named[names[k]]
	}
	weighted := map[int]bool{}
	for i, class := range source.Labels {
		weighted[class] = weighted[class] || source.Weights == nil || source.Weights[i] != 0
	}
	for code, name := range s.Classes.Names {
		if shares[code] > 0 && !weighted[code] {
			const form = "%w: the class %q has a share, but no source row with weight"
			return nil, fmt.Errorf(form, otari.ErrSettings, name)
		}
		if weighted[code] && !slices.Contains(codes, code) {
			return nil, fmt.Errorf("%w: the class %q has no share", otari.ErrSettings, name)
		}
	}
	return shares, nil
}

// Values returns the numbers that a regression is to predict, with NaN where they are missing, or nil.
func (s *Schema) Values(t *table.Table) ([]float64, error) {
	if !t.Has(s.Label) {
		return nil, nil
	}
	values, err := t.Numbers(s.Label, true)
	values = slices.Clone(values)
	for _, i := range rows.Where(values, s.LabelRange.IsGap) {
		values[i] = math.NaN()
	}
	return values, err
}
