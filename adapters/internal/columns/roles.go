package columns

import (
	"cmp"
	"fmt"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
)

// decision is a schema in the making.
type decision struct {
	*Schema
	source, target *table.Table
	taken          map[string]bool // the columns that were asked to have a role
	reasons        map[wording.Kind][]string
}

// Decide gives each column of two tables its role: first those that the request names, then the source's others,
// and then, if the tables may differ, those that only one has.
func Decide(r Request, source, target *table.Table) (*Schema, error) {
	s := &Schema{Asked: r, Levels: map[string]*Levels{}}
	d := decision{s, source, target, map[string]bool{}, map[wording.Kind][]string{wording.Kept: r.Keep}}
	for _, step := range []func() error{d.nameRoles, d.nameCategories, d.nameFeatures, d.addOthers, d.addOneSided} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, kind := range []wording.Kind{
		wording.Kept, wording.Index, wording.NoMeasurement, wording.Unnamed, wording.NotInTarget,
		wording.TextInSource, wording.Text, wording.TargetOnly, wording.SourceOnly,
	} {
		if columns := d.reasons[kind]; len(columns) > 0 {
			s.LeftOut = append(s.LeftOut, wording.Finding{Kind: kind, Columns: columns})
		}
		if kind == wording.Text && d.reasons[kind] != nil {
			s.LeftOut[len(s.LeftOut)-1].Remedy = wording.UseCategories
		}
	}
	for side, t := range []*table.Table{source, target} {
		s.Domains[side] = NewVocabulary(nil)
		if t.Has(s.Domain) {
			s.Domains[side] = s.Domains[side].With(t.Texts(s.Domain))
		}
	}
	s.Classes = NewVocabulary(nil)
	if s.Label != "" && !r.Regression {
		s.Classes = collect(source.Texts(s.Label))
	}
	return s, nil
}

// holders returns the tables that have a column. If only one does, it stands for both.
func (d decision) holders(column string) (_, _ *table.Table) {
	switch {
	case !d.target.Has(column):
		return d.source, d.source
	case !d.source.Has(column):
		return d.target, d.target
	}
	return d.source, d.target
}

// spelling returns a column's name in the source or, if it may be in either table and is not there, in the target.
func (d decision) spelling(column string, eitherTable bool) (string, error) {
	t := d.source
	if eitherTable {
		t, _ = d.holders(column)
	}
	if k, ok := t.Find(column); ok {
		return t.Names[k], nil
	}
	return "", t.Require(column)
}

// claim is spelling, and marks the column as having a role.
func (d decision) claim(column string, eitherTable bool) (string, error) {
	if column == "" {
		return "", nil
	}
	name, err := d.spelling(column, eitherTable)
	d.taken[name] = true
	return name, err
}

func (d decision) nameRoles() error {
	r, faults := d.Asked, make([]error, 4)
	d.Label, faults[0] = d.claim(r.Label, false)
	d.Weight, faults[1] = d.claim(r.Weight, true)
	d.Perplexity, faults[2] = d.claim(r.Perplexity, true)
	d.Domain, faults[3] = d.claim(r.Domain, true)
	if r.Domain != "" && cell.Fold(r.Domain) == cell.Fold(d.Label) {
		return fmt.Errorf("%w: %q is both the label and the domain", otari.ErrSettings, r.Domain)
	}
	for _, column := range r.Keep {
		_, err := d.claim(column, r.Shared)
		faults = append(faults, err)
	}
	return cmp.Or(faults...)
}

func (d decision) nameCategories() error {
	for _, column := range d.Asked.Categorical {
		name, err := d.spelling(column, d.Asked.Shared)
		if err != nil {
			return err
		}
		if d.taken[name] {
			return fmt.Errorf("%w: the category %q has another role too", otari.ErrSettings, column)
		}
		x, y := d.holders(name)
		if err := checkRepeats(name, x); err != nil {
			return err
		}
		d.Levels[name] = newLevels(x.Texts(name), y.Texts(name))
	}
	return nil
}

func (d decision) nameFeatures() error {
	r := d.Asked
	if err := d.source.Require(r.Features...); err != nil && !r.Shared {
		return err
	}
	for _, column := range r.Features {
		before := len(d.taken)
		name, err := d.claim(column, r.Shared)
		if err != nil {
			return err
		}
		if len(d.taken) == before {
			return fmt.Errorf("%w: the feature %q is named twice, or has another role too", otari.ErrSettings, column)
		}
		d.Features = append(d.Features, name)
		x, y := d.holders(name)
		if r.AutoCategorical && d.Levels[name] == nil && isCategory(name, x, y, r.Impute) {
			if numeric, _ := isNumeric(name, x, y, r.Impute); !numeric {
				d.Levels[name] = newLevels(x.Texts(name), y.Texts(name))
			}
		}
	}
	return nil
}

// addOthers decides about the source's columns that have no role yet.
func (d decision) addOthers() error {
	for k, column := range d.source.Names {
		if d.taken[column] || cell.Index(column) && d.Levels[column] == nil || d.Asked.Shared && !d.target.Has(column) {
			continue
		}
		reason, err := d.judge(k, column)
		if err != nil {
			return err
		}
		if reason == "" {
			d.Features = append(d.Features, column)
		} else {
			d.reasons[reason] = append(d.reasons[reason], column)
		}
	}
	if len(d.Features) > 0 {
		return nil
	}
	err := table.ErrNoFeatures
	if d.Asked.Shared {
		err = fmt.Errorf("%w that the target has too", err)
	}
	if texts := d.reasons[wording.Text]; texts != nil {
		err = wording.Advise(fmt.Errorf("%w, only text in %s", err, cell.List(texts, 50)), wording.UseCategories)
	}
	return d.source.Fault("", -1, err)
}

// judge returns why the source's column k is no feature, or nothing if it is one.
func (d decision) judge(k int, column string) (wording.Kind, error) {
	r, source, target := d.Asked, d.source, d.target
	if d.Levels[column] != nil {
		return "", nil
	}
	if r.Features == nil {
		if k == 0 && isRenamedIndex(column, source) {
			return wording.Index, nil
		}
		if numeric, err := isNumeric(column, source, target, r.Impute); numeric || err != nil {
			return "", err
		}
	}
	switch category := isCategory(column, source, target, r.Impute); {
	case category && r.AutoCategorical:
		d.Levels[column] = newLevels(source.Texts(column), target.Texts(column))
		return "", nil
	case category:
		return wording.Text, nil
	case r.Features != nil:
		return wording.Unnamed, nil
	case isTextOnlyInSource(column, source, target):
		return wording.TextInSource, nil
	case !target.Has(column):
		return wording.NotInTarget, nil
	}
	return wording.NoMeasurement, nil
}

// addOneSided adds the features that only one table has, after the shared ones.
func (d decision) addOneSided() error {
	r, tables := d.Asked, []*table.Table{d.source, d.target}
	if !r.Shared {
		return nil
	}
	for side, own := range tables {
		for _, column := range own.Names {
			if d.taken[column] || tables[1-side].Has(column) || cell.Index(column) {
				continue
			}
			numeric, _ := isNumeric(column, own, own, r.Impute) // One table cannot be at odds with itself.
			if !numeric && r.AutoCategorical && isCategory(column, own, own, r.Impute) {
				d.Levels[column] = newLevels(own.Texts(column), nil)
			}
			if d.Levels[column] != nil || numeric && r.Features == nil && !isID(column, own) {
				d.Features = append(d.Features, column)
			} else if own == d.source {
				d.reasons[wording.NotInTarget] = append(d.reasons[wording.NotInTarget], column)
			}
		}
	}
	for side, reason := range []wording.Kind{wording.TargetOnly, wording.SourceOnly} {
		d.Lacking[side] = rows.Where(d.Features, func(name string) bool { return !tables[side].Has(name) })
		d.reasons[reason] = rows.Pick(d.Features, d.Lacking[side])
	}
	if d.Shared() == nil {
		return d.target.Faultf("", -1, "%w that the source has too", table.ErrNoFeatures)
	}
	return nil
}
