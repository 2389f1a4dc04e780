package parquetfile

import (
	"encoding/json"
	"slices"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// rangeIndex is an index of pandas that has no column, since it only counts.
type rangeIndex struct {
	Name        string
	Start, Step int64
}

// markIndex has the columns that pandas wrote as a frame's index read as text, so that they are no features.
// It adds a column for a range that has a name. Metadata that it cannot read changes nothing.
func (s *parquetSource) markIndex(options *tabular.Options) {
	var pandas struct {
		Index []json.RawMessage `json:"index_columns"`
	}
	text, _ := s.file.Lookup("pandas")
	if json.Unmarshal([]byte(text), &pandas) != nil {
		return
	}
	for _, entry := range pandas.Index {
		var counted rangeIndex
		stored := json.Unmarshal(entry, &counted.Name) == nil
		if !stored && json.Unmarshal(entry, &counted) != nil || cell.Index(counted.Name) {
			continue
		}
		k := slices.IndexFunc(s.all, func(f tabular.Field) bool { return f.Name == counted.Name })
		switch {
		case !stored && k < 0:
			s.all, s.counted = append(s.all, tabular.Field{Name: counted.Name, Declared: series.String, Kind: tabular.IntegerKind}), &counted
		case stored && k >= 0 && s.all[k].Declared != series.String && !tabular.Among(options.Numeric, counted.Name):
			s.all[k].Declared = series.String
			options.Notef("", "%q is pandas's index, so it is not read as numbers", counted.Name)
		}
	}
}
