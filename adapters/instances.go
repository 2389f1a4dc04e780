package adapters

import (
	"slices"
	"sync"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"
)

// Instances returns the features and label of a frame as a golearn grid. It does
// not map them: it is for mapped frames, and TargetInstances is for the target's.
// All grids from one fit have the same layout, whatever the order
// of their frames' columns or classes, so golearn's KNN takes its fast path.
//
// The class is always categorical. A missing label, and every row of a frame
// without the label column, has the class "NaN". If the adapter has no Label, the
// grid has no class.
//
// golearn accepts two grids together only if they list the same classes, so the
// grids share one class attribute. A frame that brings a new class adds to it,
// which must not happen while another goroutine is using a grid.
func (a *OTARIAdapter) Instances(frame dataframe.DataFrame) (*base.DenseInstances, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return nil, err
	}
	if err := f.checkUnits(t); err != nil {
		return nil, err
	}
	return f.layout.grid(t, f.classNames(t))
}

// TargetInstances is Instances for a frame from the target's domain, fitted or new. It
// first applies TransformTarget, so the grid has the units of mapped frames in any Space.
func (a *OTARIAdapter) TargetInstances(frame dataframe.DataFrame) (*base.DenseInstances, error) {
	f, t, err := a.openTarget(frame)
	if err != nil {
		return nil, err
	}
	return f.layout.grid(t, f.classNames(t))
}

// openTarget is open for a frame that must first go through TransformTarget.
func (a *OTARIAdapter) openTarget(frame dataframe.DataFrame) (*fit, *table, error) {
	frame, err := a.TransformTarget(frame)
	if err != nil {
		return nil, nil, err
	}
	return a.open(frame)
}

// classNames returns a table's labels as the source spells them.
func (f *fit) classNames(t *table) []string {
	labels := slices.Repeat([]string{unknownClass}, t.frame.Nrow())
	if f.label == "" || !t.has(f.label) {
		return labels
	}
	texts := t.texts(f.label)
	for i, code := range f.classes.encode(texts) {
		if code == len(f.classes.names) {
			labels[i] = texts[i]
		} else if code >= 0 {
			labels[i] = f.classes.names[code]
		}
	}
	return labels
}

// layout makes grids that golearn accepts together.
type layout struct {
	floats     []string
	categories []*category // that are not the class
	class      *category   // or nil
	mu         sync.Mutex
}

// category is a categorical attribute that grids share.
type category struct {
	*base.CategoricalAttribute
	codes map[string][]byte
}

func newCategory(name string, values []string) *category {
	c := &category{base.NewCategoricalAttribute(), map[string][]byte{}}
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

func (l *layout) grid(t *table, labels []string) (*base.DenseInstances, error) {
	values, err := t.matrix(l.floats)
	if err != nil {
		return nil, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	grid, specs := base.NewDenseInstances(), []base.AttributeSpec{}
	for _, name := range l.floats {
		specs = append(specs, grid.AddAttribute(base.NewFloatAttribute(name)))
	}
	categories, texts := slices.Clone(l.categories), [][]string{}
	for _, c := range categories {
		if _, err := t.find(c.GetName()); err != nil {
			return nil, err
		}
		texts = append(texts, t.texts(c.GetName()))
	}
	if l.class != nil {
		categories, texts = append(categories, l.class), append(texts, labels)
	}
	for _, c := range categories {
		specs = append(specs, grid.AddAttribute(c.CategoricalAttribute))
	}
	if l.class != nil {
		if err := grid.AddClassAttribute(l.class.CategoricalAttribute); err != nil {
			return nil, err
		}
	}
	if err := grid.Extend(t.frame.Nrow()); err != nil {
		return nil, err
	}
	for i := range t.frame.Nrow() {
		for k, value := range values.RawRowView(i) {
			grid.Set(specs[k], i, base.PackFloatToBytes(value))
		}
		for k, c := range categories {
			grid.Set(specs[len(l.floats)+k], i, c.code(texts[k][i]))
		}
	}
	return grid, nil
}
