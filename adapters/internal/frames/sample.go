package frames

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Fitting returns the sample of a table that a side is to be fitted to, with its labels if those are to be read.
func (f *Fit) Fitting(t *table.Table, side transform.Side, labeled bool) (transform.Sample, error) {
	sample, err := f.doubting((*columns.Range).IsGap).sample(t, side, true)
	if err == nil && labeled {
		err = f.ReadLabels(&sample, t)
	}
	return sample, err
}

// Rows returns the sample of new rows from a side's domain, with their classes if they have any.
func (f *Fit) Rows(t *table.Table, side transform.Side) (transform.Sample, error) {
	sample, err := f.sample(t, side, false)
	if err == nil && !f.Asked.Regression {
		err = f.ReadLabels(&sample, t)
	}
	return sample, err
}

// Gappy returns the sample of rows that are only to be compared with a side's, and so keep any gaps. It lacks the
// features to ignore. Rows of a domain that the side lacked are returned too, and count as of its first.
func (f Fit) Gappy(t *table.Table, side transform.Side,
	ignore []string) (_ transform.Sample, strangers []int, _ error) {
	f.Schema = new(*f.Schema)
	f.Asked.Impute = true
	features, known := cell.NewColumns(f.Features...), f.Domains[side]
	for _, column := range ignore {
		if k, ok := features.Find(column); ok {
			f.Lacking[side] = append(slices.Clone(f.Lacking[side]), k)
		} else if err := t.Require(column); err != nil {
			return transform.Sample{}, nil, err
		}
	}
	if f.Where(func(k int) bool { return f.Measures(side, k) && t.Has(f.Features[k]) }) == nil && ignore != nil {
		return transform.Sample{}, nil, fmt.Errorf("%w: no feature is left to check", otari.ErrSettings)
	}
	if len(known.Names) > 0 {
		f.Domains[side] = known.With(t.Texts(f.Domain))
	}
	sample, err := f.sample(t, side, true)
	strangers = rows.Where(sample.Domains, func(domain int) bool { return !known.Has(domain) })
	for _, i := range strangers {
		sample.Domains[i] = 0
	}
	return sample, strangers, err
}

// Bare returns just some features and the domains of new rows from the target's domain.
func (f *Fit) Bare(t *table.Table, features []int) (sample transform.Sample, err error) {
	sample.Points, err = f.points(t, transform.TargetSide, features, false)
	if err == nil {
		sample.Domains, err = f.domains(t, transform.TargetSide)
	}
	return sample, err
}

// ReadLabels gives a sample the table's classes or values, if it has that column.
func (f *Fit) ReadLabels(sample *transform.Sample, t *table.Table) (err error) {
	if f.Asked.Regression {
		sample.Values, err = f.Values(t)
	} else if t.Has(f.Label) {
		sample.Labels = f.Classes.Encode(t.Texts(f.Label))
	}
	return err
}

func (f *Fit) sample(t *table.Table, side transform.Side, fitting bool) (sample transform.Sample, _ error) {
	lacks := func(k int) bool { // New rows can do without those that only their side has.
		return !f.Measures(side, k) || t.Name == table.Input && f.OneSided(k) && !t.Has(f.Features[k])
	}
	var faults [4]error
	sample.Lacking = f.Where(lacks)
	sample.Points, faults[0] = f.points(t, side, f.Where(func(k int) bool { return !lacks(k) }), fitting)
	sample.Weights, faults[1] = f.optional(t, f.Weight, fitting)
	sample.Domains, faults[2] = f.domains(t, side)
	sample.Perplexities, faults[3] = f.optional(t, f.Perplexity, true)
	return sample, cmp.Or(faults[:]...)
}

// points returns some features of a table, with each category as the numbers of its levels, and 0 for the other
// features. A fit refuses a missing category unless it imputes. In new rows, that is a level like any other.
func (f *Fit) points(t *table.Table, side transform.Side, features []int, fitting bool) (*mat.Dense, error) {
	own, err := t.Read(rows.Pick(f.Features, features), func(column string) ([]float64, error) {
		if l := f.Levels[column]; l != nil {
			return l.Read(t, column, f.Asked.Impute || !fitting)
		}
		return t.Numbers(column, f.Asked.Impute)
	})
	if err == nil {
		f.Clean(own, side, features)
	}
	if errors.Is(err, table.ErrNoColumn) && t.Name == table.Target && slices.ContainsFunc(f.Features, t.Has) {
		remedies := []wording.Remedy{wording.ShareFeatures}
		if f.Label == "" {
			remedies = slices.Insert(remedies, 0, wording.NameLabel)
		}
		fault, _ := errors.AsType[*table.DataError](err)
		fault.Err = wording.Advise(fault.Err, remedies...)
	}
	if err != nil || len(features) == len(f.Features) {
		return own, err
	}
	all := mat.NewDense(t.Frame.Nrow(), len(f.Features), nil)
	for c, k := range features {
		all.SetCol(k, mat.Col(nil, c, own))
	}
	return all, nil
}

// optional returns a column of weights or perplexities, or nil if the table lacks it. If the
// fit imputes, a gap gets the column's mean, or else 0, which for a new row stands for the fitted mean.
func (f *Fit) optional(t *table.Table, column string, ownMean bool) ([]float64, error) {
	if !t.Has(column) {
		return nil, nil
	}
	m, err := t.Matrix(f.Asked.Impute, column)
	if err != nil {
		return nil, err
	}
	fill := []float64{0}
	if ownMean {
		fill = space.Mean(m, space.Equal(t.Frame.Nrow()))
	}
	space.Fill(m, fill)
	return m.RawMatrix().Data, nil
}

// domains returns those of a table's rows, or nil if the side had none, or one that the table does not name.
func (f *Fit) domains(t *table.Table, side transform.Side) ([]int, error) {
	if known := len(f.Domains[side].Names); known == 0 || known == 1 && !t.Has(f.Domain) {
		return nil, nil
	}
	if err := t.Require(f.Domain); err != nil {
		return nil, err
	}
	return f.DomainsOf(t, t.Texts(f.Domain), side)
}

// Answers gives a sample the table's labels, and returns the predictions in a column of it, if one is named. Both
// may have classes that the source lacks, which it also returns.
func (f *Fit) Answers(sample *transform.Sample, t *table.Table, column string) (_ []float64, added []string, _ error) {
	if f.Asked.Regression {
		if err := f.ReadLabels(sample, t); err != nil || column == "" {
			return nil, nil, err
		}
		m, err := t.Matrix(false, column)
		if err != nil {
			return nil, nil, err
		}
		return m.RawMatrix().Data, nil, nil
	}
	classes, predicted := f.Classes, []float64(nil)
	if column != "" {
		classes = classes.With(t.Texts(column))
		codes := classes.Encode(t.Texts(column))
		if i := slices.Index(codes, -1); i >= 0 {
			return nil, nil, t.Faultf(column, i, "%w: the baseline needs a prediction for every row",
				transform.ErrLabels)
		}
		if err := cmp.Or(t.Require(column), f.checkClasses(t, column, codes)); err != nil {
			return nil, nil, err
		}
		for _, code := range codes {
			predicted = append(predicted, float64(code))
		}
	}
	if t.Has(f.Label) {
		classes = classes.With(t.Texts(f.Label))
		sample.Labels = classes.Encode(t.Texts(f.Label))
	}
	return predicted, classes.Names[len(f.Classes.Names):], f.checkClasses(t, f.Label, sample.Labels)
}

// checkClasses refuses a column that has classes, but none of the source's.
func (f *Fit) checkClasses(t *table.Table, column string, codes []int) error {
	given := rows.Labeled(codes)
	if given == nil || slices.ContainsFunc(codes, f.Classes.Has) {
		return nil
	}
	return t.Faultf(column, given[0], "%w: neither %q nor any other is a class of the source, which has %s",
		transform.ErrLabels, t.Texts(column)[given[0]], cell.List(f.Classes.Names, 8))
}
