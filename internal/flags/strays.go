package flags

import (
	"fmt"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// StrayCounts adds up an adapter's Strays over batches.
type StrayCounts struct {
	rows  int
	total transform.Strays
}

// Add counts those of a batch that the adapter has mapped or classified. It passes over one whose
// other columns, which that did not need, cannot be read.
func (s *StrayCounts) Add(adapter *adapters.OTARIAdapter, frame dataframe.DataFrame, side transform.Side) {
	strays, err := adapter.Strays(frame, side)
	if err != nil {
		return
	}
	for k, count := range s.total.ByFeature {
		strays.ByFeature[k] += count
	}
	strays.Rows += s.total.Rows
	s.rows, s.total = s.rows+frame.Nrow(), strays
}

// Warning names the columns, or is empty if there were none.
func (s *StrayCounts) Warning(adapter *adapters.OTARIAdapter, side transform.Side) string {
	if s.total.Rows == 0 {
		return ""
	}
	var far, levels cell.Counts
	for k, name := range adapter.Features() {
		if adapter.Levels(name) != nil {
			levels.Add(name, s.total.ByFeature[k])
		} else {
			far.Add(name, s.total.ByFeature[k])
		}
	}
	text := fmt.Sprintf("%d of %d rows are unlike the fitted %v, so their results mean little", s.total.Rows, s.rows, side)
	if far.Total > 0 {
		text += fmt.Sprintf("; values far out of range: %v", far)
	}
	if levels.Total > 0 {
		text += fmt.Sprintf("; unknown levels: %v", levels)
	}
	return text
}
