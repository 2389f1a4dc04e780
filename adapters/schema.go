package adapters

import (
	"cmp"
	"fmt"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// schema says what each column is for.
type schema struct {
	features                  []string
	levels                    map[string]*levels // of the features that are categories
	label, weight, perplexity string
	domain                    string
	domains                   [2]*vocabulary // by side; empty if it had no such column
	impute, regression        bool
	notes                     []string // on columns that were left out
}

func newSchema(config Config, source, target *table) (*schema, error) {
	s, taken := &schema{levels: map[string]*levels{}, impute: config.Impute, regression: config.Regression}, map[string]bool{}
	// claim returns the table's spelling of a column, and marks it as having a role.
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
	var faults [4]error
	s.label, faults[0] = claim(config.Label, false)
	s.weight, faults[1] = claim(config.Weight, true)
	s.perplexity, faults[2] = claim(config.PerplexityColumn, true)
	if config.Domain != "" && cell.Fold(config.Domain) == cell.Fold(s.label) {
		return nil, fmt.Errorf("%w: %q is both the label and the domain", otari.ErrSettings, config.Domain)
	}
	s.domain, faults[3] = claim(config.Domain, true)
	if err := cmp.Or(faults[:]...); err != nil {
		return nil, err
	}
	for side, t := range []*table{source, target} {
		if s.domains[side] = newVocabulary(nil); s.domain != "" && t.has(s.domain) {
			s.domains[side] = newVocabulary(collect(t.texts(s.domain)).sorted())
		}
	}
	for _, column := range config.Keep {
		if _, err := claim(column, false); err != nil {
			return nil, err
		}
	}
	if err := s.nameCategories(config.Categorical, taken, source, target); err != nil {
		return nil, err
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
		if config.AutoCategorical && s.levels[name] == nil && isCategory(name, source, target, s.impute) {
			if numeric, _ := isNumeric(name, source, target, s.impute); !numeric {
				s.levels[name] = newLevels(source.texts(name), target.texts(name))
			}
		}
	}
	return s, s.addOthers(config, taken, source, target)
}

// nameCategories gives levels to the columns that the user named.
func (s *schema) nameCategories(columns []string, taken map[string]bool, source, target *table) error {
	for _, column := range columns {
		k, err := source.find(column)
		if err != nil {
			return err
		}
		name := source.names[k]
		if taken[name] {
			return fmt.Errorf("%w: the category %q has another role too", otari.ErrSettings, column)
		}
		if _, err := target.find(name); err != nil {
			return err
		}
		if err := checkRepeats(name, source); err != nil {
			return err
		}
		s.levels[name] = newLevels(source.texts(name), target.texts(name))
	}
	return nil
}

// addOthers decides about the source's columns that have no role yet.
func (s *schema) addOthers(config Config, taken map[string]bool, source, target *table) (err error) {
	var unused []string
	for k, column := range source.names {
		if taken[column] || cell.Index(column) && s.levels[column] == nil {
			continue
		}
		if k == 0 && config.Features == nil && s.levels[column] == nil && isRenamedIndex(column, source) {
			s.notes = append(s.notes, fmt.Sprintf("%q passes through: it looks like an index that had no name", column))
			continue
		}
		feature := s.levels[column] != nil
		if !feature && config.Features == nil {
			if feature, err = isNumeric(column, source, target, s.impute); err != nil {
				return err
			}
		}
		if !feature && isCategory(column, source, target, s.impute) {
			if feature = config.AutoCategorical; feature {
				s.levels[column] = newLevels(source.texts(column), target.texts(column))
			} else {
				unused = append(unused, column)
			}
		}
		if feature {
			s.features = append(s.features, column)
		} else if config.Features == nil && isTextOnlyInSource(column, source, target) {
			s.notes = append(s.notes, fmt.Sprintf("%q passes through: it is numbers in the target but text in the source; if it is a feature, take any units out of its cells", column))
		}
	}
	var advice string
	if unused != nil {
		advice = fmt.Sprintf("--categorical auto (AutoCategorical in Go) would use %s", cell.List(unused, 50))
		s.notes = append(s.notes, "categories pass through unused; "+advice)
		advice = "; " + advice
	}
	if len(s.features) == 0 {
		return source.fault("", -1, fmt.Errorf("%w%s", ErrNoFeatures, advice))
	}
	return nil
}
