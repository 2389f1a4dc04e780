package grids

import (
	"errors"
	"strconv"
	"strings"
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
	categories map[string]*category // of the label, the features and other text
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

// category returns the attribute that the grids share under a name.
func (s *shared) category(name string) *category {
	s.building.Lock()
	defer s.building.Unlock()
	if s.categories[name] == nil {
		s.categories[name] = newCategory(name, nil)
	}
	return s.categories[name]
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

// newFloat returns an attribute that prints some values with all their digits. golearn's KNN votes on that text.
func newFloat(name string, values []float64) *base.FloatAttribute {
	attribute := markExact(base.NewFloatAttribute(name))
	attribute.Precision = max(attribute.Precision, decimals(values))
	return attribute
}

func decimals(values []float64) (most int) {
	for _, value := range values {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(value, 'f', -1, 64), ".")
		most = max(most, len(fraction))
	}
	return most
}

func floatColumn(attribute base.Attribute, value func(row int) float64) column {
	return column{attribute: attribute, cell: func(i int) []byte { return base.PackFloatToBytes(value(i)) }}
}

// category is a categorical attribute that grids share.
type category struct {
	*base.CategoricalAttribute
	codes map[string][]byte
	// closed says that it takes no more values. A new one then counts as the last.
	closed bool
}

func newCategory(name string, values []string) *category {
	c := &category{CategoricalAttribute: markExact(base.NewCategoricalAttribute()), codes: map[string][]byte{}}
	c.SetName(name)
	for _, value := range values {
		c.code(value)
	}
	return c
}

func (c *category) code(value string) []byte {
	if _, ok := c.codes[value]; !ok && c.closed {
		return c.codes[c.GetValues()[len(c.GetValues())-1]]
	} else if !ok {
		c.codes[value] = c.GetSysValFromString(value)
	}
	return c.codes[value]
}

func (c *category) column(texts []string) column {
	return column{attribute: c.CategoricalAttribute, cell: func(i int) []byte { return c.code(texts[i]) }}
}
