package adapters

import (
	"slices"
	"sync"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"
)

// Instances returns the features and label of a frame as a golearn grid. It does
// not map them. All grids from one fit have the same layout, whatever the order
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
	values, err := t.matrix(f.features)
	if err != nil {
		return nil, err
	}
	grid, specs := base.NewDenseInstances(), make([]base.AttributeSpec, len(f.features))
	for k, name := range f.features {
		specs[k] = grid.AddAttribute(base.NewFloatAttribute(name))
	}
	if f.classes != nil {
		err = f.classes.extend(grid, t)
	} else {
		err = grid.Extend(frame.Nrow())
	}
	if err != nil {
		return nil, err
	}
	for i := range frame.Nrow() {
		for k, value := range values.RawRowView(i) {
			grid.Set(specs[k], i, base.PackFloatToBytes(value))
		}
	}
	return grid, nil
}

// unknownClass is what gota calls a missing value.
const unknownClass = "NaN"

// classes is the class attribute that the grids of one fit share.
type classes struct {
	mu        sync.Mutex
	attribute *base.CategoricalAttribute
	codes     map[string][]byte
}

func newClasses(label string, source *table) *classes {
	c := &classes{attribute: base.NewCategoricalAttribute(), codes: map[string][]byte{}}
	c.attribute.SetName(label)
	for _, class := range source.texts(label) {
		c.code(class)
	}
	return c
}

func (c *classes) code(class string) []byte {
	if _, ok := c.codes[class]; !ok {
		c.codes[class] = c.attribute.GetSysValFromString(class)
	}
	return c.codes[class]
}

// extend gives a grid the class attribute and a row for each of the table's.
func (c *classes) extend(grid *base.DenseInstances, t *table) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	spec := grid.AddAttribute(c.attribute)
	if err := grid.AddClassAttribute(c.attribute); err != nil {
		return err
	}
	if err := grid.Extend(t.frame.Nrow()); err != nil {
		return err
	}
	labels := slices.Repeat([]string{unknownClass}, t.frame.Nrow())
	if label := c.attribute.GetName(); t.has(label) {
		labels = t.texts(label)
	}
	for i, class := range labels {
		grid.Set(spec, i, c.code(class))
	}
	return nil
}
