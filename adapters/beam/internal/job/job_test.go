package job

import (
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
)

// submitted is the result that Beam's runners give under --async.
type submitted struct{ metrics *metrics.Results }

func (s submitted) Metrics() metrics.Results { return *s.metrics }
func (submitted) JobID() string              { return "" }

func TestAJobThatWasOnlySubmittedHasNoCounts(t *testing.T) {
	if got := Count(submitted{}); got != (Counts{}) {
		t.Errorf("got %+v", got)
	}
}
