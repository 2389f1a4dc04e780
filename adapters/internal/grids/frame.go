// Package grids turns golearn's grids into frames and back, and trains its classifiers on them. golearn accepts
// two grids together only if their categorical attributes list the same values, so a [Maker] shares those.
package grids

import (
	"math"
	"slices"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// Frame copies a grid, with a column for each attribute in order. It reads by
// Get, since MapOverRows ignores the row mapping of some views.
func Frame(name string, grid base.FixedDataGrid) (dataframe.DataFrame, error) {
	t := table.Table{Name: name}
	if dense, ok := grid.(*base.DenseInstances); grid == nil || ok && dense == nil || len(grid.AllAttributes()) == 0 {
		return table.Failed(t.Faultf("", -1, "%w: the grid is empty", otari.ErrEmpty))
	}
	var all []series.Series
	_, rows := grid.Size()
	for _, attribute := range grid.AllAttributes() {
		spec, err := grid.GetAttribute(attribute)
		if err != nil {
			return table.Failed(t.Fault(attribute.GetName(), -1, err))
		}
		if isFloat(attribute) {
			values := make([]float64, rows)
			for i := range values {
				values[i] = base.UnpackBytesToFloat(grid.Get(spec, i))
			}
			doubted := !isExact(attribute) && !slices.Contains(Classes(grid), attribute.GetName())
			if i := firstBlank(values); i >= 0 && doubted {
				const form = "%w: its zeros look like empty cells, which golearn's reader turns into 0; %s"
				return table.Failed(t.Faultf(attribute.GetName(), i, form, table.ErrMissing, otherReader))
			}
			all = append(all, series.New(values, series.Float, attribute.GetName()))
			continue
		}
		texts := make([]string, rows)
		// A categorical attribute with no values, as for rows yet to be labeled, cannot be read.
		if categorical, ok := attribute.(*base.CategoricalAttribute); !ok || len(categorical.GetValues()) > 0 {
			for i := range texts {
				texts[i] = attribute.GetStringFromSysVal(grid.Get(spec, i))
			}
		}
		all = append(all, series.New(texts, series.String, attribute.GetName()))
	}
	return cell.Frame(all)
}

func isFloat(attribute base.Attribute) bool {
	_, float := attribute.(*base.FloatAttribute)
	return float
}

// Classes returns the names of a grid's class attributes.
func Classes(grid base.FixedDataGrid) (classes []string) {
	for _, attribute := range grid.AllClassAttributes() {
		classes = append(classes, attribute.GetName())
	}
	return classes
}

// Like returns the table that was mapped from a grid, with that grid's own attributes. But golearn accepts two grids
// together only if they list the same levels, so a categorical attribute becomes the one that the fit's grids share.
// The label is the class, whatever the grid says, since golearn's reader takes the last column for that.
func (m Maker) Like(grid base.FixedDataGrid, t *table.Table) (*base.DenseInstances, error) {
	own, features := map[string]base.Attribute{}, cell.NewColumns(m.Features...)
	for _, attribute := range grid.AllAttributes() {
		own[attribute.GetName()] = attribute
	}
	classes, all := Classes(grid), make([]column, len(t.Names))
	label, labeled := t.Find(m.Label)
	for k, name := range t.Names {
		attribute, floats := own[name], t.Types[k] == series.Float
		value := func(i int) float64 { return t.Frame.Elem(i, k).Float() }
		feature, isFeature := features.Find(name)
		isLabel := labeled && k == label && m.Label != ""
		switch {
		case floats && isFloat(attribute):
			all[k] = floatColumn(attribute, value)
		case floats:
			all[k] = floatColumn(newFloat(name, nil), value)
		case attribute != nil && attribute.GetType() == base.BinaryType:
			texts := t.Texts(name)
			if i := slices.IndexFunc(texts, func(text string) bool { return text != "0" && text != "1" }); i >= 0 {
				return nil, t.Faultf(name, i, "a binary attribute cannot hold the level %q", texts[i])
			}
			all[k] = column{attribute: attribute, cell: func(i int) []byte {
				return attribute.GetSysValFromString(texts[i])
			}}
		case isLabel:
			all[k] = m.category(m.Label).column(m.ClassNames(t))
		case isFeature:
			all[k] = m.category(m.Features[feature]).column(t.Texts(name))
		default:
			all[k] = m.category(name).column(t.Series(k).Records())
		}
		all[k].isClass = isLabel || slices.Contains(classes, name) && !isFeature && (labeled || m.Label == "")
	}
	if m.Label != "" && !labeled {
		all = append(all, m.unknownClass(t))
	}
	return m.build(all, t.Frame.Nrow())
}

// unknownClass returns the class of a table that has no label. It is a float if the labels are numbers, as golearn's
// reader would have them.
func (m Maker) unknownClass(t *table.Table) (class column) {
	class = m.category(m.Label).column(m.ClassNames(t))
	if !slices.ContainsFunc(m.Classes.Names, cell.NotNumber) {
		class = floatColumn(newFloat(m.Label, nil), func(int) float64 { return math.NaN() })
	}
	class.isClass = true
	return class
}

// Labels returns the classes of a grid in the given form, as the source spells them.
func (m Maker) Labels(grid base.FixedDataGrid, form Form) ([]string, error) {
	frame, err := Frame(table.Input, grid)
	if err != nil {
		return nil, err
	}
	t, err := table.New(table.Input, frame)
	if err != nil {
		return nil, err
	}
	classes := grid.AllClassAttributes()
	if len(classes) != 1 {
		return nil, t.Faultf("", -1, "%w: the grid has %d class attributes, not one", otari.ErrShape, len(classes))
	}
	labels := t.Texts(classes[0].GetName())
	if !isFloat(classes[0]) || !form.coded() {
		return labels, nil
	}
	names := append([]string{columns.Unknown}, m.Codes().Names...)
	for i, text := range labels {
		code, err := strconv.Atoi(text)
		if err != nil || code < -1 || code >= len(names)-1 {
			return nil, t.Faultf(classes[0].GetName(), i, "%s is not the code of one of the %d classes",
				text, len(names)-1)
		}
		labels[i] = names[code+1]
	}
	return labels, nil
}

// Of returns the grid of a frame, with NaN or empty text for its gaps. Its class is the label, if it has that. As in
// golearn's reader, that is a float if it holds numbers.
func Of(frame dataframe.DataFrame, label string) (*base.DenseInstances, error) {
	t, err := table.New(table.Input, frame)
	if err != nil {
		return nil, err
	}
	var features, class []column
	at, labeled := t.Find(label)
	for k, name := range t.Names {
		cells, isLabel := t.Series(k), labeled && k == at && label != ""
		texts := cells.Records()
		isWord := func(text string) bool { return text != "" && (cell.NotNumber(text) || cell.Identifier(text)) }
		c := newCategory(name, nil).column(texts)
		if t.Types[k] == series.Float || isLabel && !slices.ContainsFunc(texts, isWord) {
			values := cells.Float()
			attribute := newFloat(name, nil)
			attribute.Precision = decimals(values)
			c = floatColumn(attribute, func(i int) float64 { return values[i] })
		}
		if c.isClass = isLabel; isLabel {
			class = append(class, c)
		} else {
			features = append(features, c)
		}
	}
	return new(shared).build(append(features, class...), frame.Nrow()) // golearn's learners expect the class last.
}
