package frames

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// OutputFeatures returns those of the features that rows have once they are mapped into a side.
func (f *Fit) OutputFeatures(into transform.Side) []int {
	if f.InData() {
		return f.Own(into)
	}
	return f.Shared()
}

// OutputColumns returns, for each feature, the names of the columns that it has in mapped
// frames. In the model's space a category has one for each level, such as "color=red".
func (f *Fit) OutputColumns() [][]string {
	if f.InData() {
		return slices.Collect(slices.Chunk(f.Features, 1))
	}
	names, pooled := make([][]string, len(f.Features)), map[int]int{}
	for _, axis := range f.Model.Axes() {
		k := axis.Feature
		name := f.Features[k]
		switch {
		case axis.Level == transform.MissingLevel:
			name += "=?"
		case axis.Level >= 0:
			name += "=" + f.Levels[name].Names[axis.Level]
		case names[k] != nil:
			pooled[k]++
			name += fmt.Sprintf("#%d", pooled[k])
		}
		names[k] = append(names[k], name)
	}
	return names
}

// Output returns the table with points that were mapped into a side in place of its features. With
// reorder, those take the source's order.
func (f *Fit) Output(t *table.Table, points *mat.Dense,
	into transform.Side, reorder bool) (dataframe.DataFrame, error) {
	var (
		replacements   = make([][]table.Column, len(f.Features))
		wanted, inData = f.OutputFeatures(into), f.InData()
		blank          = series.Floats(make([]float64, points.RawMatrix().Rows))
		c              int
	)
	f.SetConstants(points, into, t.Texts(f.Label))
	for k, names := range f.OutputColumns() {
		if _, ok := slices.BinarySearch(wanted, k); !ok {
			c += len(names)
			continue
		}
		for _, name := range names {
			if name != f.Features[k] && slices.Contains(t.Names, name) {
				const form = "%w: a level of %q needs this name in the model's space"
				return table.Failed(t.Faultf(name, -1, form, table.ErrAmbiguous, f.Features[k]))
			}
			blank.Name = name
			column := table.Column{Series: blank, Points: points, At: c}
			if inData && f.IsCategory(k) {
				column = table.Column{Series: f.Levels[name].Series(t, name, mat.Col(nil, c, points))}
			}
			replacements[k] = append(replacements[k], column)
			c++
		}
	}
	return t.Replace(f.Features, replacements, reorder)
}

// SetConstants gives points that were mapped into a side the values that stand for what it did not measure. Source
// rows of a class that the target lacks keep theirs, since that may be why it has no others. Classes may be nil.
func (f *Fit) SetConstants(points *mat.Dense, into transform.Side, classes []string) {
	if len(f.Constants) == 0 || !f.InData() {
		return
	}
	report, _ := f.Model.Report() // It has been fitted.
	absent := make([]bool, points.RawMatrix().Rows)
	for i, class := range f.Classes.Encode(classes) {
		absent[i] = class >= 0 && class < len(report.ClassShares) && report.ClassShares[class] == 0
	}
	for i := range absent {
		for _, c := range f.Constants {
			if c.Side == into && (!absent[i] || into == transform.SourceSide) {
				points.Set(i, c.Feature, c.Value)
			}
		}
	}
}

// Relabels reports whether the target's labels can change those of the mapped source.
func (f *Fit) Relabels() bool { return f.Asked.Regression && f.Model.Config().SemiSupervised }

// Mapped returns the table with a sample's images in the target, and its label as the target's labels would have
// that. The sample is read only if the fit Relabels.
func (f *Fit) Mapped(ctx context.Context, t *table.Table,
	s transform.Sample, images *mat.Dense) (dataframe.DataFrame, error) {
	frame, err := f.Output(t, images, transform.TargetSide, false)
	if err != nil || !f.Relabels() || !t.Has(f.Label) {
		return frame, err
	}
	t, err = table.New(table.Input, frame)
	if err == nil {
		s.Values, err = f.Values(t)
	}
	if err != nil {
		return table.Failed(err)
	}
	changed, err := f.Model.MappedValues(ctx, s)
	if err != nil {
		return table.Failed(f.Explain(err, t.Name))
	}
	if floats.Same(changed, s.Values) {
		return frame, nil
	}
	return t.With(series.New(changed, series.Float, f.Label))
}

// Predicted returns the frame of a table's predictions, with the columns that pass through. Without classes of the
// caller's choice, each row gets the likeliest.
func (f *Fit) Predicted(t *table.Table, p transform.Predictions, classes []int) (dataframe.DataFrame, error) {
	var (
		all   []series.Series
		names []string
	)
	add := func(name string, column series.Series) {
		column.Name = cell.Unused(name, names)
		all, names = append(all, column), append(names, column.Name)
	}
	if f.Asked.Regression {
		add(f.Label, series.Floats(p.Values))
	} else {
		for i := len(classes); i < len(p.Novelty); i++ {
			classes = append(classes, floats.MaxIdx(p.Probabilities.RawRowView(i)))
		}
		add(f.Label, series.Strings(rows.Pick(f.Classes.Names, classes)))
		for code, name := range f.Classes.Names {
			add(f.Label+"="+name, series.Floats(mat.Col(nil, code, p.Probabilities)))
		}
	}
	for _, k := range f.Passing(t) {
		if !slices.Contains(names, t.Names[k]) {
			add(t.Names[k], t.Series(k))
		}
	}
	if !f.Asked.Regression {
		add("novelty", series.Floats(p.Novelty))
		add("unknown", series.Bools(p.Unknown))
	}
	return cell.Frame(all)
}
