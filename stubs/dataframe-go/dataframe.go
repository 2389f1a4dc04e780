// Package dataframe stands in for a package that golearn imports for one function,
// base.ConvertDataFrameToInstances, and that does not build with tablewriter 1.0 or later.
// It has only what that function needs. See docs/library.md.
package dataframe

// Series is a column.
type Series interface {
	Name() string
	NRows() int
	Value(row int) any
}

// DataFrame is a table.
type DataFrame struct{ Series []Series }

// Names returns those of the columns.
func (d *DataFrame) Names() (names []string) {
	for _, s := range d.Series {
		names = append(names, s.Name())
	}
	return names
}

// NRows returns the number of rows.
func (d *DataFrame) NRows() int {
	if len(d.Series) == 0 {
		return 0
	}
	return d.Series[0].NRows()
}
