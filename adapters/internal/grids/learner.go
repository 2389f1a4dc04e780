package grids

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/wording"
)

// Learner is one of golearn's classifiers, and the layout of the grids that it sees.
type Learner struct {
	Inner  base.Classifier
	layout layout
}

// isOf reports whether the classifier is from one of golearn's packages. Importing those would take cgo.
func (l *Learner) isOf(name string) bool {
	return strings.HasPrefix(fmt.Sprintf("%T", l.Inner), "*"+name+".")
}

// WantsScales reports whether the classifier needs features of comparable scales, and categories as numbers.
func (l *Learner) WantsScales() bool { return l.isOf("knn") || l.isOf("linear_models") }

// unseen is the value of a category that stands for all those that the classifier was not trained on.
const unseen = "(unseen)"

// Train fits it to a mapped table. Beside the features and the class, it sees every column that has no role,
// other than IDs, dates and free text. One that wants scales cannot use text.
func (l *Learner) Train(m Maker, t *table.Table, form Form) (err error) {
	if form == NumericClass && l.isOf("knn") { // It would take a float class for a feature.
		form = CategoricalClass
	}
	l.layout, err = m.layout(form)
	if err != nil {
		return err
	}
	l.layout.class = newCategory(m.Label, m.Classes.Names) // Other grids of the fit must not add to it.
	roles := []string{m.Label, m.Weight, m.Perplexity, m.Domain}
	taken := slices.Concat(slices.Concat(m.OutputColumns()...), m.Asked.Keep, roles)
	taken = append(taken, m.Omitted(wording.ID, wording.Date, wording.Personal, wording.NoMeasurement)...)
	for k, name := range t.Names {
		switch {
		case slices.Contains(taken, name):
		case t.Types[k] == series.Float:
			l.layout.floats = append(l.layout.floats, name)
		case !l.WantsScales():
			l.layout.categories = append(l.layout.categories, newCategory(name, t.Texts(name)))
		}
	}
	for k, c := range l.layout.categories { // Predict must not add to them.
		values := slices.Concat(c.GetValues(), t.Texts(c.GetName()), []string{unseen})
		l.layout.categories[k] = newCategory(c.GetName(), values)
		l.layout.categories[k].closed = true
	}
	train, err := m.grid(l.layout, t, m.ClassNames(t))
	if err != nil {
		return err
	}
	err = l.guard(func() error { return l.Inner.Fit(train) })
	if err != nil && strings.Contains(err.Error(), "FloatAttribute") { // golearn's errors have only their text.
		err = fmt.Errorf("%w; set the Config's Grid to a form with a float class", err)
	}
	return err
}

// Predict classifies a table in the units of mapped ones. The predictions are named after the label, and are floats
// for a regression. golearn compares classes as text, so where the rows' own label is a float they print as that does,
// or with more digits if they have them.
func (l *Learner) Predict(m Maker, t *table.Table, own []base.Attribute) (base.FixedDataGrid, error) {
	anyClass := slices.Concat(l.layout.class.GetValues(), []string{"0"})[:1]
	test, err := m.grid(l.layout, t, slices.Repeat(anyClass, t.Frame.Nrow()))
	if err != nil {
		return nil, err
	}
	var labels []string
	err = l.guard(func() error {
		predicted, err := l.Inner.Predict(test)
		if err == nil {
			labels, err = m.Labels(predicted, l.layout.form)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	class := newCategory(m.Label, nil).column(labels)
	isLabel := cell.NewColumns(m.Label).Has
	at := slices.IndexFunc(own, func(a base.Attribute) bool { return isFloat(a) && isLabel(a.GetName()) })
	if (at >= 0 || m.Asked.Regression) && !slices.ContainsFunc(labels, cell.NotNumber) {
		values := make([]float64, len(labels))
		for i, label := range labels {
			values[i], _ = cell.Number(label)
		}
		attribute := newFloat(m.Label, values)
		if at >= 0 && (!m.Asked.Regression || own[at].(*base.FloatAttribute).Precision > attribute.Precision) {
			attribute.Precision = own[at].(*base.FloatAttribute).Precision
		}
		class = floatColumn(attribute, func(i int) float64 { return values[i] })
	}
	class.isClass = true
	return m.build([]column{class}, len(labels))
}

// Encode returns the classifier section of a file.
func (l *Learner) Encode() ([]byte, error) {
	var inner []byte
	err := l.withScratchFile(func(path string) (err error) {
		if err = l.Inner.Save(path); err == nil {
			inner, err = os.ReadFile(path)
		}
		return err
	})
	return codec.Encode(func(c *codec.Codec) { l.fields(c, &inner) }), err
}

// Decode reads such a section, for grids of the given form. A failure may leave the classifier half loaded.
func (l *Learner) Decode(section []byte, form Form) error {
	var inner []byte
	l.layout = layout{form: form}
	if err := codec.Decode(section, func(c *codec.Codec) { l.fields(c, &inner) }); err != nil {
		return err
	}
	return l.withScratchFile(func(path string) error {
		if err := os.WriteFile(path, inner, 0o600); err != nil {
			return err
		}
		return l.Inner.Load(path)
	})
}

func (l *Learner) fields(c *codec.Codec, inner *[]byte) {
	c.Strings(&l.layout.floats)
	all := append([]*category{l.layout.class}, l.layout.categories...)
	codec.List(c, &all, func(attribute **category) {
		var texts []string // its name and its values
		if !c.Reading() {
			texts = append([]string{(*attribute).GetName()}, (*attribute).GetValues()...)
		}
		c.Strings(&texts)
		if c.Reading() && c.Require(len(texts) > 0, "category") {
			*attribute = newCategory(texts[0], texts[1:])
		}
	})
	if c.Reading() && c.Require(len(all) > 0 && len(l.layout.floats)+len(all) > 1, "layout") {
		l.layout.class, l.layout.categories = all[0], all[1:]
		for _, category := range l.layout.categories {
			category.closed = len(category.GetValues()) > 0
		}
		if l.layout.form == NumericClass && len(l.layout.class.GetValues()) > 0 {
			l.layout.form = CategoricalClass
		}
	}
	c.Bytes(inner)
}

// withScratchFile gives the classifier a file of its own, because KNN closes any archive that it saves into.
func (l *Learner) withScratchFile(use func(path string) error) error {
	dir, err := os.MkdirTemp("", "otari")
	if err != nil {
		return err
	}
	defer func() {
		// golearn leaves some files open, and Windows removes none of those until the collector has closed them.
		if removeAll(dir) != nil {
			runtime.GC()
			_ = removeAll(dir) // What is left in the temporary folder does not spoil the result.
		}
	}()
	return l.guard(func() error { return use(filepath.Join(dir, "classifier")) })
}

// removeAll is a variable so that a test can make it fail.
var removeAll = os.RemoveAll

// guard turns a panic of the classifier, such as KNN's when k exceeds the rows, into an error.
func (l *Learner) guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the wrapped %T failed: %v", l.Inner, cause)
		}
	}()
	return call()
}
