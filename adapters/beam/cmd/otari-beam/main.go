// Otari-beam maps sharded CSV files to CSV on any Beam runner, with a saved model or one
// that it fits on samples.
//
//	otari-beam --model lab.otari --in 'new/*.csv' --out adapted
//	otari-beam --source 'lab/*.csv' --target 'field/*.csv' --label species --auto --out adapted
//
// It exits with 0 on success, rejected rows or not, 2 for bad usage and 1 for any other failure.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3" // Beamx brings local files and Cloud Storage.
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/go-otari/otari/adapters/beam/internal/job"
)

func main() {
	var j job.Job
	j.Register(flag.CommandLine)
	flag.Parse()
	beam.Init() // On a worker this does not return.
	if flag.NArg() > 0 {
		exit(2, fmt.Errorf("unexpected argument %q; put globs in quotes", flag.Arg(0)))
	}
	if err := j.Check(); err != nil {
		exit(2, err)
	}
	if err := run(context.Background(), &j); err != nil {
		exit(1, err)
	}
}

func run(ctx context.Context, j *job.Job) error {
	j.Readers().LimitProcess()
	pipeline, err := j.Build(ctx)
	if err != nil {
		return err
	}
	for _, warning := range j.Warnings {
		fmt.Fprintln(os.Stderr, "otari-beam: warning:", warning)
	}
	chooseRunner()
	result, err := beamx.RunWithMetrics(ctx, pipeline)
	if err != nil {
		return err
	}
	counts := job.Count(result)
	if counts == (job.Counts{}) {
		fmt.Fprintln(os.Stderr, "otari-beam: the runner reported no rows, as when the job is only submitted")
		return nil
	}
	fmt.Fprintf(os.Stderr, "otari-beam: %d rows in = %d out + %d rejected\n", counts.In, counts.Out, counts.Rejected)
	if counts.Unfitted > 0 {
		fmt.Fprintf(os.Stderr, "otari-beam: %d rows were rejected from the fit\n", counts.Unfitted)
	}
	if counts.In != counts.Out+counts.Rejected {
		fmt.Fprintln(os.Stderr, "otari-beam: warning: the counters do not add up; some runners also count bundles that failed, and Prism can miss some")
	}
	if counts.Out == 0 {
		return errors.New("every row was rejected; the reasons are in the output's folder rejected")
	}
	return nil
}

// chooseRunner has a local job run without any socket. Beam would start Prism for it, which takes jobs from anyone on
// the network, and has no setting against that.
func chooseRunner() {
	if *jobopts.Endpoint != "" || !slices.Contains([]string{"", "prism", "PrismRunner"}, *runners.Runner) {
		return
	}
	if *runners.Runner != "" {
		fmt.Fprintln(os.Stderr, "otari-beam: Prism would listen on every interface, so this runs directly")
	}
	*runners.Runner = "direct"
	log.SetLogger(quiet{})
}

// quiet prints the job's own messages, and not the direct runner's account of its plan.
type quiet struct{}

func (quiet) Log(ctx context.Context, severity log.Severity, _ int, message string) {
	if severity >= log.SevWarn || severity == log.SevInfo && metrics.GetTransformID(ctx) != "" {
		fmt.Fprintln(os.Stderr, "otari-beam:", message)
	}
}

func exit(code int, err error) {
	fmt.Fprintln(os.Stderr, "otari-beam:", err)
	os.Exit(code)
}
