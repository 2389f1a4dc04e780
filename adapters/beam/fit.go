package otaribeam

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

func init() {
	register.DoFn6x1[context.Context, []byte, func(*Row) bool, func(*Row) bool, func([]byte), func(Reject), error](&fitFn{})
	register.Emitter1[[]byte]()
}

// Fit fits an adapter on one worker, to two collections of [Row] that [Sample] has made
// small enough. It returns the saved model, as a collection of one []byte, and a
// collection of [Reject]. Columns are told apart as "otari fit" does, and warnings go to
// Beam's log. A Distance or Penalty cannot be sent to workers, and is an error.
//
// Its counters are in the namespace "otari.fit".
func Fit(s beam.Scope, config adapters.Config, source, target beam.PCollection) (model, rejects beam.PCollection, err error) {
	if config.Distance != nil || config.Penalty != nil {
		return model, rejects, errors.New("a Distance or Penalty cannot be sent to Beam's workers")
	}
	frozen, err := freeze(config)
	if err != nil {
		return model, rejects, err
	}
	s = s.Scope("otari.Fit")
	model, rejects = beam.ParDo2(s, &fitFn{Config: frozen}, beam.Impulse(s), beam.SideInput{Input: source}, beam.SideInput{Input: target})
	return model, rejects, nil
}

type fitFn struct{ Config []byte }

func (fn *fitFn) ProcessElement(ctx context.Context, _ []byte, source, target func(*Row) bool, emit func([]byte), reject func(Reject)) error {
	var config adapters.Config
	if err := thaw(fn.Config, &config); err != nil {
		return err
	}
	refuse := func(r Row, reason error) {
		reject(r.reject(reason))
		count(ctx, "fit", 1, 0, 1)
	}
	tables := map[string]*table{"source": gather(source, nil, refuse), "target": gather(target, flags.Unread(config), refuse)}
	options := flags.ForSource(files.ReadOptions{Decimal: '.'}, config)
	if err := tables["source"].parse(options, refuse); err != nil {
		return fmt.Errorf("source: %w", err)
	}
	if err := tables["target"].parse(flags.ForTarget(options, config, tables["source"].frame), refuse); err != nil {
		return fmt.Errorf("target: %w", err)
	}
	adapter := adapters.NewOTARIAdapter(config)
	for {
		// What parses can still be unusable, as is an infinity or a negative weight.
		err := adapter.FitContext(ctx, tables["source"].frame, tables["target"].frame)
		var fault *adapters.DataError
		if err == nil {
			break
		} else if !errors.As(err, &fault) || fault.Row < 0 || len(tables[fault.Table].rows) == 1 {
			return flags.Restate(err)
		}
		refuse(tables[fault.Table].remove(fault.Row), reason(fault))
	}
	fitted := len(tables["source"].rows) + len(tables["target"].rows)
	count(ctx, "fit", fitted, fitted, 0)

	diagnostics, err := adapter.Diagnose(ctx)
	if err != nil {
		return err
	}
	report, err := adapter.Report()
	if err != nil {
		return err
	}
	for _, choice := range report.Choices {
		log.Info(ctx, choice)
	}
	for _, filled := range report.Filled {
		log.Warnf(ctx, "missing values imputed in %q: %d of the source's sample, %d of the target's", filled.Column, filled.Source, filled.Target)
	}
	for _, warning := range flags.Terms.Warnings(diagnostics.Findings) {
		log.Warn(ctx, warning)
	}
	for _, d := range report.Domains {
		log.Infof(ctx, "domain %v", d)
	}
	for _, d := range report.Dropped {
		log.Infof(ctx, "relaxing dropped %v", d)
	}
	if verdict, err := adapter.Verdict(ctx); err == nil && verdict.Harmful {
		log.Warnf(ctx, "verdict: %v", verdict)
	} else if err == nil {
		log.Infof(ctx, "verdict: %v", verdict)
	} else if !errors.Is(err, transform.ErrLabels) {
		return err
	}
	var saved bytes.Buffer
	if err := adapter.Save(&saved); err != nil {
		return err
	}
	emit(saved.Bytes())
	return nil
}
