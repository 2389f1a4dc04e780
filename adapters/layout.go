package adapters

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// GridForm is how a grid presents rows to a golearn learner. docs/library.md says which
// learner needs which.
type GridForm int

const (
	// CategoricalClass has the label as a categorical attribute, for KNN and ID3.
	CategoricalClass GridForm = iota
	// CodedClass has it as a float attribute, for CART. The codes count from 0 in the
	// order of ClassesByCode. A missing label is −1, and a new class follows the last.
	CodedClass
	// NumericClass has the label's own number, for regression, or NaN if it is unknown. It
	// leaves out the features that would make least squares singular: those that are constant in
	// the target and, in the model's space, one level of each category.
	NumericClass
	// Liblinear is CodedClass for LogisticRegression and LinearSVC. They fit no intercept, and
	// predict as if negative features were 0, so this adds a feature of 1 and splits each of
	// the others into its positive and its negative part.
	Liblinear
)

var gridForms = names.Set{Kind: "form of grid", Names: []string{"categorical class", "coded class", "numeric class", "liblinear"}}

func (g GridForm) String() string { return gridForms.String(int(g)) }

func (g GridForm) coded() bool { return g == CodedClass || g == Liblinear }

// category is a categorical attribute that grids share.
type category struct {
	*base.CategoricalAttribute
	codes map[string][]byte
}

func newCategory(name string, values []string) *category {
	c := &category{CategoricalAttribute: base.NewCategoricalAttribute(), codes: map[string][]byte{}}
	c.SetName(name)
	for _, value := range values {
		c.code(value)
	}
	return c
}

func (c *category) code(value string) []byte {
	if _, ok := c.codes[value]; !ok {
		c.codes[value] = c.GetSysValFromString(value)
	}
	return c.codes[value]
}

// gridColumn is an attribute of a grid, and its cells.
type gridColumn struct {
	attribute base.Attribute
	isClass   bool
	cell      func(row int) []byte
}

func floatColumn(attribute base.Attribute, value func(row int) float64) gridColumn {
	return gridColumn{attribute: attribute, cell: func(i int) []byte { return base.PackFloatToBytes(value(i)) }}
}

func (c *category) column(texts []string) gridColumn {
	return gridColumn{attribute: c.CategoricalAttribute, cell: func(i int) []byte { return c.code(texts[i]) }}
}

func newGrid(columns []gridColumn, rows int) (*base.DenseInstances, error) {
	var (
		grid   = base.NewDenseInstances()
		specs  []base.AttributeSpec
		faults []error
	)
	for _, c := range columns {
		if specs = append(specs, grid.AddAttribute(c.attribute)); c.isClass {
			faults = append(faults, grid.AddClassAttribute(c.attribute))
		}
	}
	if err := errors.Join(append(faults, grid.Extend(rows))...); err != nil {
		return nil, err
	}
	for i := range rows {
		for k, c := range columns {
			grid.Set(specs[k], i, c.cell(i))
		}
	}
	return grid, nil
}

// layout makes grids that golearn accepts together.
type layout struct {
	form       GridForm
	floats     []string
	categories []*category // that are not the class
	class      *category   // or nil
	*shared
}

// shared is what the grids of one fit have in common, in any space.
type shared struct {
	// building is held while a grid is built, which reads and adds to the attributes' values.
	building   sync.Mutex
	attributes map[string]*category // of the label and each category
	codes      func() *vocabulary   // the classes, sorted
}

func newShared(s *schema, classes *vocabulary) *shared {
	grids := &shared{attributes: map[string]*category{}, codes: sync.OnceValue(func() *vocabulary { return newVocabulary(classes.sorted()) })}
	if s.label != "" {
		grids.attributes[s.label] = newCategory(s.label, classes.names)
	}
	for name, l := range s.levels {
		grids.attributes[name] = newCategory(name, l.names)
	}
	return grids
}

func (s *shared) build(columns []gridColumn, rows int) (*base.DenseInstances, error) {
	s.building.Lock()
	defer s.building.Unlock()
	return newGrid(columns, rows)
}

// layout returns that of mapped frames.
func (f *fit) layout(form GridForm) (*layout, error) {
	if !gridForms.Has(int(form)) {
		return nil, fmt.Errorf("%w: unknown %v", otari.ErrSettings, form)
	}
	l, inData := &layout{form: form, class: f.attributes[f.label], shared: f.shared}, f.model.Config().Space == transform.DataSpace
	varies := func(int) bool { return true }
	if form == NumericClass {
		e, err := f.extent()
		if err != nil {
			return nil, err
		}
		varies = func(c int) bool { return e.output.low[c] < e.output.high[c] }
	}
	first, wanted := 0, f.outputFeatures(targetSide)
	for k, columns := range f.outputColumns() {
		isCategory, kept := f.levels[f.features[k]] != nil, []string{}
		for c, name := range columns {
			if varies(first + c) {
				kept = append(kept, name)
			}
		}
		switch first += len(columns); {
		case !slices.Contains(wanted, k):
		case isCategory && inData:
			l.categories = append(l.categories, f.attributes[f.features[k]])
		case isCategory && form == NumericClass:
			l.floats = append(l.floats, kept[min(1, len(kept)):]...) // The shares sum to 1.
		default:
			l.floats = append(l.floats, kept...)
		}
	}
	return l, nil
}

func (l *layout) grid(t *table, labels []string) (*base.DenseInstances, error) {
	columns, err := l.floatColumns(t)
	if err != nil {
		return nil, err
	}
	for _, c := range l.categories {
		if _, err := t.find(c.GetName()); err != nil {
			return nil, err
		}
		columns = append(columns, c.column(t.texts(c.GetName())))
	}
	if l.class != nil {
		class, err := l.classColumn(t, labels)
		if err != nil {
			return nil, err
		}
		class.isClass = true
		columns = append(columns, class)
	}
	return l.build(columns, t.frame.Nrow())
}

func (l *layout) floatColumns(t *table) (columns []gridColumn, err error) {
	if len(l.floats) == 0 {
		return nil, nil
	}
	values, err := t.matrix(l.floats)
	if err != nil {
		return nil, err
	}
	add := func(name string, value func(row int) float64) {
		columns = append(columns, floatColumn(base.NewFloatAttribute(name), value))
	}
	for k, name := range l.floats {
		if l.form != Liblinear {
			add(name, func(i int) float64 { return values.At(i, k) })
			continue
		}
		add(name+" (positive)", func(i int) float64 { return max(values.At(i, k), 0) })
		add(name+" (negative)", func(i int) float64 { return max(-values.At(i, k), 0) })
	}
	if l.form == Liblinear {
		add("(intercept)", func(int) float64 { return 1 })
	}
	return columns, nil
}

func (l *layout) classColumn(t *table, labels []string) (gridColumn, error) {
	if l.form == CategoricalClass {
		return l.class.column(labels), nil
	}
	values := slices.Repeat([]float64{math.NaN()}, len(labels))
	for i, label := range labels {
		if l.form.coded() {
			values[i] = float64(l.codes().find(label))
		} else if value, ok := cell.Number(label); ok {
			values[i] = value
		} else if !cell.Missing(label) {
			return gridColumn{}, t.fault(l.class.GetName(), i, fmt.Errorf("%q is %w", label, ErrNotNumeric))
		}
	}
	return floatColumn(base.NewFloatAttribute(l.class.GetName()), func(i int) float64 { return values[i] }), nil
}
