package grids

import (
	"fmt"
	"math"
	"slices"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Form is how a grid presents rows to a learner. Package adapters describes them.
type Form int

// The forms.
const (
	CategoricalClass Form = iota
	CodedClass
	NumericClass
	Liblinear
)

var forms = names.Set{
	Kind: "form of grid", Names: []string{"categorical class", "coded class", "numeric class", "liblinear"},
}

func (f Form) String() string { return forms.String(int(f)) }

func (f Form) coded() bool { return f == CodedClass || f == Liblinear }

// layout lists the attributes of grids that golearn accepts together.
type layout struct {
	form       Form
	floats     []string
	categories []*category // that are not the class
	class      *category   // or nil
}

// Instances returns the features and the label of a table in the units of mapped ones.
func (m Maker) Instances(t *table.Table, form Form) (*base.DenseInstances, error) {
	l, err := m.layout(form)
	if err != nil {
		return nil, err
	}
	return m.grid(l, t, m.ClassNames(t))
}

// layout returns that of mapped frames.
func (m Maker) layout(form Form) (l layout, err error) {
	if !forms.Has(int(form)) {
		return l, fmt.Errorf("%w: unknown %v", otari.ErrSettings, form)
	}
	varies := func(int) bool { return true }
	if form == NumericClass {
		varies, err = m.Varying()
	}
	if err != nil {
		return l, err
	}
	l = layout{form: form}
	if m.Label != "" {
		l.class = m.category(m.Label)
	}
	c, wanted, inData := 0, m.OutputFeatures(transform.TargetSide), m.InData()
	for k, names := range m.OutputColumns() {
		var kept []string
		for _, name := range names {
			if varies(c) {
				kept = append(kept, name)
			}
			c++
		}
		switch {
		case !slices.Contains(wanted, k):
		case m.IsCategory(k) && inData:
			l.categories = append(l.categories, m.category(m.Features[k]))
		case m.IsCategory(k) && form == NumericClass:
			l.floats = append(l.floats, kept[min(1, len(kept)):]...) // The shares sum to 1.
		default:
			l.floats = append(l.floats, kept...)
		}
	}
	return l, nil
}

func (m Maker) grid(l layout, t *table.Table, labels []string) (*base.DenseInstances, error) {
	all, err := l.floatColumns(t)
	if err != nil {
		return nil, err
	}
	for _, c := range l.categories {
		if err := t.Require(c.GetName()); err != nil {
			return nil, err
		}
		all = append(all, c.column(t.Texts(c.GetName())))
	}
	if l.class != nil {
		class, err := m.classColumn(l, t, labels)
		if err != nil {
			return nil, err
		}
		class.isClass = true
		all = append(all, class)
	}
	return m.build(all, t.Frame.Nrow())
}

func (l layout) floatColumns(t *table.Table) (all []column, _ error) {
	if len(l.floats) == 0 {
		return nil, nil
	}
	values, err := t.Matrix(false, l.floats...)
	if err != nil {
		return nil, err
	}
	add := func(name string, value func(row int) float64) {
		all = append(all, floatColumn(newFloat(name, nil), value))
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
	return all, nil
}

func (m Maker) classColumn(l layout, t *table.Table, labels []string) (column, error) {
	if l.form == CategoricalClass {
		return l.class.column(labels), nil
	}
	values := slices.Repeat([]float64{math.NaN()}, len(labels))
	for i, label := range labels {
		if l.form.coded() {
			values[i] = float64(m.Codes().Find(label))
		} else if value, ok := cell.Number(label); ok {
			values[i] = value
		} else if !cell.Missing(label) {
			return column{}, t.Faultf(l.class.GetName(), i, "%q is %w", label, table.ErrNotNumeric)
		}
	}
	return floatColumn(newFloat(l.class.GetName(), values), func(i int) float64 { return values[i] }), nil
}
