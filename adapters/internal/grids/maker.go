package grids

import (
	"errors"
	"sync"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
)

// Maker makes the grids of a fit. Its copies, which may have the fit in another space, share their attributes.
type Maker struct {
	*frames.Fit
	*shared
}

// shared is what the grids of one fit have in common.
type shared struct {
	// Codes returns the classes, sorted.
	Codes func() *columns.Vocabulary
	// building is held while a grid is built, which reads and adds to the attributes' values.
	building   sync.Mutex
	categories map[string]*category // the label too
}

// NewMaker returns that of a fit.
func NewMaker(f *frames.Fit) Maker {
	s := &shared{categories: map[string]*category{}}
	s.Codes = sync.OnceValue(func() *columns.Vocabulary { return columns.NewVocabulary(f.Classes.Sorted()) })
	if f.Label != "" {
		s.categories[f.Label] = newCategory(f.Label, f.Classes.Names)
	}
	for name, l := range f.Levels {
		s.categories[name] = newCategory(name, l.Names)
	}
	return Maker{f, s}
}

func (s *shared) build(all []column, rows int) (*base.DenseInstances, error) {
	s.building.Lock()
	defer s.building.Unlock()
	var (
		grid   = base.NewDenseInstances()
		specs  []base.AttributeSpec
		faults []error
	)
	for _, c := range all {
		specs = append(specs, grid.AddAttribute(c.attribute))
		if c.isClass {
			faults = append(faults, grid.AddClassAttribute(c.attribute))
		}
	}
	if err := errors.Join(append(faults, grid.Extend(rows))...); err != nil {
		return nil, err
	}
	for i := range rows {
		for k, c := range all {
			grid.Set(specs[k], i, c.cell(i))
		}
	}
	return grid, nil
}

// column is an attribute of a grid, and its cells.
type column struct {
	attribute base.Attribute
	isClass   bool
	cell      func(row int) []byte
}

func floatColumn(attribute base.Attribute, value func(row int) float64) column {
	return column{attribute: attribute, cell: func(i int) []byte { return base.PackFloatToBytes(value(i)) }}
}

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

func (c *category) column(texts []string) column {
	return column{attribute: c.CategoricalAttribute, cell: func(i int) []byte { return c.code(texts[i]) }}
}
