package adapters

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// categories returns the positions of the features that are categories.
func (s *schema) categories() []int {
	return rows.Where(s.features, func(name string) bool { return s.levels[name] != nil })
}

// oneSided reports whether only one of the tables has feature k.
func (s *schema) oneSided(k int) bool {
	return slices.Contains(s.lacking[sourceSide], k) || slices.Contains(s.lacking[targetSide], k)
}

// sharedFeatures returns the positions of the features that both tables have.
func (s *schema) sharedFeatures() []int {
	return slices.DeleteFunc(rows.All(len(s.features)), s.oneSided)
}

// ownFeatures returns those of the features that a side has.
func (s *schema) ownFeatures(side int) []int {
	return slices.DeleteFunc(rows.All(len(s.features)), func(k int) bool { return slices.Contains(s.lacking[side], k) })
}

// outputFeatures returns those of the features that rows have once they are mapped into a side.
func (f *fit) outputFeatures(into int) []int {
	if f.model.Config().Space == transform.ModelSpace {
		return f.sharedFeatures()
	}
	return f.ownFeatures(into)
}

// points returns some features of a table, with each category as the numbers of its levels, and 0 for
// the other features. A fit refuses a missing category unless it imputes. In new rows, that is a level like any other.
func (s *schema) points(t *table, features []int, fitting bool) (*mat.Dense, error) {
	own, err := t.read(rows.Pick(s.features, features), func(column string, kind series.Type) cellReader {
		if l := s.levels[column]; l != nil {
			return func(e series.Element) (float64, error) { return l.level(cell.Text(e), s.impute || !fitting) }
		}
		return numberReader(kind, s.impute)
	})
	if fault := (*DataError)(nil); errors.Is(err, ErrNoColumn) && errors.As(err, &fault) && t.name == "target" && slices.ContainsFunc(s.features, t.has) {
		if s.label == "" {
			fault.Err = fmt.Errorf("%w; if it is the label, name it in --label (Label in Go)", fault.Err)
		}
		fault.Err = fmt.Errorf("%w; --auto or --features shared (SharedFeatures in Go) compares rows by the features that both tables have", fault.Err)
	}
	if err != nil || len(features) == len(s.features) {
		return own, err
	}
	all := mat.NewDense(t.frame.Nrow(), len(s.features), nil)
	for c, k := range features {
		all.SetCol(k, mat.Col(nil, c, own))
	}
	return all, nil
}

// outputColumns returns, for each feature, the names of the columns that it has in mapped
// frames. In the model's space a category has one for each level, such as "color=red".
func (f *fit) outputColumns() [][]string {
	names := slices.Collect(slices.Chunk(f.features, 1))
	if f.model.Config().Space == transform.DataSpace {
		return names
	}
	axes, pooled := f.model.Axes(), map[int]int{}
	for at, axis := range axes {
		k := axis.Feature
		name, first := f.features[k], at == 0 || axes[at-1].Feature != k
		switch {
		case axis.Level == transform.MissingLevel:
			name += "=?"
		case axis.Level >= 0:
			name += "=" + f.levels[name].names[axis.Level]
		case !first:
			pooled[k]++
			name += fmt.Sprintf("#%d", pooled[k])
		}
		if first {
			names[k] = nil
		}
		names[k] = append(names[k], name)
	}
	return names
}

// output returns the table with points that were mapped into a side in place of its features. With
// reorder, those take the source's order.
func (f *fit) output(t *table, points *mat.Dense, into int, reorder bool) (dataframe.DataFrame, error) {
	var (
		replacements = make([][]newColumn, len(f.features))
		inData       = f.model.Config().Space == transform.DataSpace
		blank        = series.Floats(make([]float64, points.RawMatrix().Rows))
		wanted       = f.outputFeatures(into)
		c            int
	)
	for k, names := range f.outputColumns() {
		if _, ok := slices.BinarySearch(wanted, k); !ok {
			c += len(names)
			continue
		}
		for _, name := range names {
			if _, taken := t.columns.Exact(name); taken && name != f.features[k] {
				return failed(t.fault(name, -1, fmt.Errorf("%w: a level of %q needs this name in the model's space", ErrAmbiguous, f.features[k])))
			}
			if blank.Name = name; inData && f.levels[name] != nil {
				replacements[k] = append(replacements[k], newColumn{Series: f.levels[name].series(t, name, mat.Col(nil, c, points))})
			} else {
				replacements[k] = append(replacements[k], newColumn{blank, points.ColView(c)})
			}
			c++
		}
	}
	return t.replace(f.features, replacements, reorder)
}

// optional returns a column of weights or perplexities, or nil if the table lacks it. If the
// fit imputes, a gap gets the column's mean, or else 0, which for a new row stands for the fitted mean.
func (s *schema) optional(t *table, column string, ownMean bool) ([]float64, error) {
	if column == "" || !t.has(column) {
		return nil, nil
	}
	m, err := t.read([]string{column}, func(_ string, kind series.Type) cellReader { return numberReader(kind, s.impute) })
	if err != nil {
		return nil, err
	}
	fill := []float64{0}
	if ownMean {
		fill = space.Mean(m, space.Equal(t.frame.Nrow()))
	}
	space.Fill(m, fill)
	return m.RawMatrix().Data, nil
}

// values returns the numbers that a regression is to predict, with NaN where they are missing, or nil.
func (s *schema) values(t *table) ([]float64, error) {
	if s.label == "" || !t.has(s.label) {
		return nil, nil
	}
	m, err := t.read([]string{s.label}, func(_ string, kind series.Type) cellReader {
		if kind != series.String || !hasDecimalCommas(t.texts(s.label)) {
			return numberReader(kind, true)
		}
		return func(e series.Element) (float64, error) {
			return numberReader(kind, true)(series.Strings(strings.Replace(e.String(), ",", ".", 1)).Elem(0))
		}
	})
	if err != nil {
		return nil, err
	}
	return m.RawMatrix().Data, nil
}

var decimalComma = regexp.MustCompile(`^[-+]?(\d+,(\d\d?|\d{4,})|(0|\d{4,}),\d+)$`)

// hasDecimalCommas reports whether labels, which readers leave as text, can only be numbers with those.
func hasDecimalCommas(texts []string) bool {
	return slices.ContainsFunc(texts, decimalComma.MatchString) && !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, ".") })
}

// domainsOf numbers the domains of a table's rows as the fit did those of a side, or returns nil.
func (s *schema) domainsOf(t *table, side int) ([]int, error) {
	known := s.domains[side]
	if len(known.names) == 0 || len(known.names) == 1 && !t.has(s.domain) {
		return nil, nil
	}
	if _, err := t.find(s.domain); err != nil {
		return nil, err
	}
	return s.encodeDomains(t, t.texts(s.domain), side)
}

func (s *schema) encodeDomains(t *table, texts []string, side int) ([]int, error) {
	known := s.domains[side]
	codes := known.encode(texts)
	for i, code := range codes {
		if code < 0 {
			return nil, t.fault(s.domain, i, fmt.Errorf("%w: the row has none", transform.ErrDomain))
		} else if code == len(known.names) {
			return nil, t.fault(s.domain, i, fmt.Errorf("%w: the shift of %q is unknown, since the fitted %s had only %s; %s",
				transform.ErrDomain, texts[i], []string{"source", "target"}[side], cell.List(known.names, 8), []string{"fit again with its rows", "otari update (Update in Go) adds it"}[side]))
		}
	}
	return codes, nil
}

// describe adds to a model's report what the columns' names tell.
func (s *schema) describe(report transform.Report) transform.Report {
	for k, filled := range report.Filled {
		report.Filled[k].Column = s.features[filled.Feature]
	}
	for k, d := range report.Domains {
		report.Domains[k].Name = s.domains[d.Table].names[d.Domain]
	}
	report.LeftOut, report.Choices = slices.Clone(s.notes), slices.Concat(s.notes, report.Choices)
	return report
}
