package columns

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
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
	label          []int // each source row's group, if there is a label
}

// Decide gives each column of two tables its role: first those that the request names, then the source's others,
// and then, if the tables may differ, those that only one has. Last it examines the features' values.
func Decide(r Request, source, target *table.Table) (*Schema, error) {
	s := &Schema{Asked: r, Levels: map[string]*Levels{}, Classes: NewVocabulary(nil)}
	d := decision{s, source, target, map[string]bool{}, map[wording.Kind][]string{wording.Kept: r.Keep}, nil}
	if err := d.nameRoles(); err != nil {
		return nil, err
	}
	if s.Label != "" && !r.Regression {
		s.Classes = collect(source.Texts(s.Label))
	}
	for side, t := range []*table.Table{source, target} {
		s.Domains[side] = NewVocabulary(nil)
		if t.Has(s.Domain) {
			s.Domains[side] = s.Domains[side].With(t.Texts(s.Domain))
		}
	}
	d.label = d.labelGroups()
	for _, step := range []func() error{
		d.nameCategories, d.nameFeatures, d.addOthers, d.addOneSided, d.examine, d.checkLost,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.LeftOut = d.findings()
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
		d.Levels[name] = newLevels(x.Cells(name), y.Cells(name))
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
		if r.AutoCategorical && d.Levels[name] == nil && x.Typed(name, series.String, series.Bool) {
			if numeric, _ := isNumeric(name, x, y, r.Impute); !numeric && checkRepeats(name, x) == nil {
				d.Levels[name] = newLevels(x.Cells(name), y.Cells(name))
			}
		}
	}
	return nil
}

// addOthers decides about the source's columns that have no role yet.
func (d decision) addOthers() error {
	open := slices.DeleteFunc(slices.Clone(d.source.Names), func(column string) bool {
		index := cell.Index(column) && d.Levels[column] == nil
		return d.taken[column] || index || d.Asked.Shared && !d.target.Has(column)
	})
	roles, faults := make([]role, len(open)), make([]error, len(open))
	parallel.All(parallel.Workers(len(open)), len(open), func(_, k int) { roles[k], faults[k] = d.judge(open[k]) })
	if err := cmp.Or(faults...); err != nil {
		return err
	}
	// If nothing else is left, numbers are to be adapted whatever they look like.
	needed := d.Features == nil && !slices.ContainsFunc(roles, func(r role) bool { return r.reason == "" })
	for k, column := range open {
		if roles[k].category {
			d.Levels[column] = newLevels(d.source.Cells(column), d.target.Cells(column))
		}
		if reason := roles[k].reason; reason == "" || needed && roles[k].numeric {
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

// gotaName matches that of a column which had none, as the index of pandas or R has.
var gotaName = regexp.MustCompile(`^X\d+$`)

// role is what a column holds, and why it is no feature, if it is not.
type role struct {
	numeric, category bool
	reason            wording.Kind
}

// judge returns that of a column in the source.
func (d decision) judge(column string) (role, error) {
	r, source, target := d.Asked, d.source, d.target
	if d.Levels[column] != nil {
		return role{}, nil
	}
	numeric, err := isNumeric(column, source, target, r.Impute)
	switch {
	case r.Features == nil && err != nil:
		return role{}, err
	case r.Features == nil && numeric:
		tables, name := d.values(column), column
		if column == source.Names[0] && gotaName.MatchString(column) && source.Typed(column, series.Int) {
			name = "index"
		}
		return role{numeric: true, reason: assigned(name, tables[:], d.label)}, nil
	case r.Features != nil && (numeric || !source.Typed(column, series.String, series.Bool)):
		return role{reason: wording.Unnamed}, nil
	case !target.Has(column):
		return role{reason: wording.NotInTarget}, nil
	case source.Typed(column, series.Int):
		return role{reason: wording.ID}, nil
	}
	reason := textRole(column, source, target, r.Impute)
	switch {
	case reason == "" && r.AutoCategorical:
		return role{category: true}, nil
	case reason == "":
		reason = wording.Text
	case allNumbers(target.Cells(column)) && cell.NewSurvey(source.Cells(column), true, nil).Words > 0:
		reason = wording.TextInSource
	}
	return role{reason: reason}, nil
}

// addOneSided adds the features that only one table has, after the shared ones. The source's text stays with its
// rows unless it is named, since they would lose a feature.
func (d decision) addOneSided() error {
	r, tables := d.Asked, []*table.Table{d.source, d.target}
	if !r.Shared {
		return nil
	}
	for side, own := range tables {
		label := [][]int{d.label, nil}[side]
		for _, column := range own.Names {
			if d.taken[column] || tables[1-side].Has(column) || cell.Index(column) {
				continue
			}
			reason := []wording.Kind{wording.NotInTarget, wording.TargetText}[side]
			numeric, _ := isNumeric(column, own, own, r.Impute) // One table cannot be at odds with itself.
			text := !numeric && own.Typed(column, series.String, series.Bool)
			if text && own == d.target && r.AutoCategorical && textRole(column, own, own, r.Impute) == "" {
				d.Levels[column] = newLevels(own.Cells(column), nil)
			}
			if d.Levels[column] != nil {
				reason = ""
			} else if numeric && r.Features == nil {
				reason = assigned(column, [][]float64{own.Values(column)}, label)
			}
			if reason == "" {
				d.Features = append(d.Features, column)
			} else {
				d.reasons[reason] = append(d.reasons[reason], column)
			}
		}
	}
	for side, t := range tables {
		d.Lacking[side] = rows.Where(d.Features, func(name string) bool { return !t.Has(name) })
	}
	if d.Shared() == nil {
		return d.target.Faultf("", -1, "%w that the source has too", table.ErrNoFeatures)
	}
	return nil
}
