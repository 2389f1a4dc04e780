package adapters

import (
	"cmp"
	"fmt"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// schema says what each column is for.
type schema struct {
	features                  []string
	lacking                   [2][]int           // by side, the features that its table does not have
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
		if column == "" {
			return column, nil
		}
		name, err := spelling(column, source, target, eitherTable)
		taken[name] = true
		return name, err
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
		if _, err := claim(column, config.SharedFeatures); err != nil {
			return nil, err
		}
	}
	s.leaveOut(config.Keep, "kept as asked")
	if err := s.nameCategories(config, taken, source, target); err != nil {
		return nil, err
	}
	if err := source.require(config.Features...); err != nil && !config.SharedFeatures {
		return nil, err
	}
	for _, column := range config.Features {
		before := len(taken)
		name, err := claim(column, config.SharedFeatures)
		if err != nil {
			return nil, err
		}
		if s.features = append(s.features, name); len(taken) == before {
			return nil, fmt.Errorf("%w: the feature %q is named twice, or has another role too", otari.ErrSettings, column)
		}
		x, y := holders(name, source, target)
		if config.AutoCategorical && s.levels[name] == nil && isCategory(name, x, y, s.impute) {
			if numeric, _ := isNumeric(name, x, y, s.impute); !numeric {
				s.levels[name] = newLevels(x.texts(name), y.texts(name))
			}
		}
	}
	if err := s.addOthers(config, taken, source, target); err != nil || !config.SharedFeatures {
		return s, err
	}
	return s, s.addOneSided(config, taken, source, target)
}

// leaveOut notes that rows are not compared by some columns, if there are any, and why.
func (s *schema) leaveOut(columns []string, reason string) {
	if len(columns) > 0 {
		s.notes = append(s.notes, fmt.Sprintf("%s: %s", cell.List(columns, 8), reason))
	}
}

// spelling returns a column's name in the source or, if it may be in either table and is not there, in the target.
func spelling(column string, source, target *table, eitherTable bool) (string, error) {
	t := source
	if eitherTable {
		t, _ = holders(column, source, target)
	}
	k, err := t.find(column)
	return t.names[k], err
}

// holders returns the tables that have a column. If only one does, it stands for both.
func holders(column string, source, target *table) (_, _ *table) {
	switch {
	case !target.has(column):
		return source, source
	case !source.has(column):
		return target, target
	}
	return source, target
}

// addOneSided adds the features that only one table has, after the shared ones.
func (s *schema) addOneSided(config Config, taken map[string]bool, source, target *table) error {
	var unused []string
	for _, pair := range [][2]*table{{source, target}, {target, source}} {
		own, other := pair[0], pair[1]
		for _, column := range own.names {
			if taken[column] || other.has(column) || cell.Index(column) {
				continue
			}
			numeric, _ := isNumeric(column, own, own, s.impute) // One table cannot be at odds with itself.
			if !numeric && config.AutoCategorical && isCategory(column, own, own, s.impute) {
				s.levels[column] = newLevels(own.texts(column), nil)
			}
			if s.levels[column] != nil || numeric && config.Features == nil && !isID(column, own) {
				s.features = append(s.features, column)
			} else if own == source {
				unused = append(unused, column)
			}
		}
	}
	s.leaveOut(unused, "not in the target; passed through")
	for side, t := range []*table{source, target} {
		s.lacking[side] = rows.Where(s.features, func(name string) bool { return !t.has(name) })
	}
	if len(s.sharedFeatures()) == 0 {
		return target.fault("", -1, fmt.Errorf("%w that the source has too", ErrNoFeatures))
	}
	s.leaveOut(rows.Pick(s.features, s.lacking[sourceSide]), "only the target has that; mapped rows get it from their matches")
	s.leaveOut(rows.Pick(s.features, s.lacking[targetSide]), "only the source has that; mapped rows lose it")
	return nil
}

// nameCategories gives levels to the columns that the user named.
func (s *schema) nameCategories(config Config, taken map[string]bool, source, target *table) error {
	for _, column := range config.Categorical {
		name, err := spelling(column, source, target, config.SharedFeatures)
		if err != nil {
			return err
		}
		if taken[name] {
			return fmt.Errorf("%w: the category %q has another role too", otari.ErrSettings, column)
		}
		x, y := holders(name, source, target)
		if err := checkRepeats(name, x); err != nil {
			return err
		}
		s.levels[name] = newLevels(x.texts(name), y.texts(name))
	}
	return nil
}

// addOthers decides about the source's columns that have no role yet.
func (s *schema) addOthers(config Config, taken map[string]bool, source, target *table) (err error) {
	var indexes, unused, texts, unnamed, lacking, others []string
	for k, column := range source.names {
		if taken[column] || cell.Index(column) && s.levels[column] == nil || config.SharedFeatures && !target.has(column) {
			continue
		}
		if k == 0 && config.Features == nil && s.levels[column] == nil && isRenamedIndex(column, source) {
			indexes = append(indexes, column)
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
				continue
			}
		}
		switch {
		case feature:
			s.features = append(s.features, column)
		case config.Features != nil:
			unnamed = append(unnamed, column)
		case isTextOnlyInSource(column, source, target):
			texts = append(texts, column)
		case !target.has(column):
			lacking = append(lacking, column)
		default:
			others = append(others, column)
		}
	}
	const asCategories = "--auto or --categorical auto (AutoCategorical in Go) would use "
	s.leaveOut(indexes, "looks like an index that had no name; passed through")
	s.leaveOut(others, "looks like IDs, dates or free text; passed through")
	s.leaveOut(unnamed, "not named as a feature; passed through")
	s.leaveOut(lacking, "not in the target; passed through")
	s.leaveOut(texts, "numbers in the target but text in the source; for a feature, take any units out of its cells")
	s.leaveOut(unused, "text; "+asCategories+"it")
	var advice string
	if unused != nil {
		advice = "; " + asCategories + cell.List(unused, 50)
	}
	if config.SharedFeatures {
		advice = " that the target has too" + advice
	}
	if len(s.features) == 0 {
		return source.fault("", -1, fmt.Errorf("%w%s", ErrNoFeatures, advice))
	}
	return nil
}
