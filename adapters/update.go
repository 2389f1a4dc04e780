package adapters

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// UpdateOption changes what Update does.
type UpdateOption int

const (
	// WithLabels has it read the batch's label column, although the fit was not SemiSupervised. The new one then is.
	WithLabels UpdateOption = iota + 1
	// Force has it take a batch that it would refuse.
	Force
)

// ErrUnfitBatch is the cause of Update's error about a batch that is broken or too small.
var ErrUnfitBatch = errors.New("the batch would make the model worse")

// Update returns an adapter for a new batch of the target, and leaves this one as it is. It needs no source, so it
// works after Load. It fits the source and the settings to the batch, and keeps any labels that the fit had of the
// target. If both the fitted target and the batch have the Domain column, and the batch brings no labels, it just
// aligns the domains that are new or have drifted. See [transform.Model.Update].
//
// It refuses a batch that Check finds Broken, or that has too few rows for a fit.
func (a *OTARIAdapter) Update(ctx context.Context,
	batch dataframe.DataFrame, options ...UpdateOption) (*OTARIAdapter, error) {
	f, t, err := a.open(batch)
	if err == nil {
		t, _ = columns.WithoutTotals(t)
	}
	if err == nil && !slices.Contains(options, Force) {
		err = f.checkBatch(t)
	}
	if fault, ok := errors.AsType[*DataError](err); ok {
		fault.Table = table.Target
	}
	if err != nil {
		return nil, err
	}
	labeled := a.config.SemiSupervised || slices.Contains(options, WithLabels)
	next, adds, err := a.schemaFor(f, t, labeled)
	if err != nil {
		return nil, err
	}
	t.Name = table.Target
	sample, err := next.Fitting(t, transform.TargetSide, labeled)
	if err != nil {
		return nil, err
	}
	sample.Lacking = append([]int{}, sample.Lacking...) // Nil would mean what the fitted target lacked.
	if f.Perplexity != "" && !adds && a.config.Constraint == otari.Source {
		if source, _ := f.Model.Samples(); source.Perplexities == nil {
			const form = "%w: the model does not hold the source's column %q; fit again"
			return nil, fmt.Errorf(form, otari.ErrSettings, f.Perplexity)
		}
		sample.Perplexities = nil
	}
	model, err := f.Model.Update(ctx, sample, transform.WithLabels)
	if err != nil {
		return nil, next.Explain(err, table.Source)
	}
	config := a.config.withModel(model.Config(), f.Classes.Names)
	return NewOTARIAdapter(config).store(frames.NewFit(next.Schema, model)), nil
}

// checkBatch refuses one that an update should not follow.
func (f *fit) checkBatch(t *table.Table) error {
	const leastRows, perClass = 30, 5
	_, fitted := f.Model.Plan().Dims()
	if least := min(max(leastRows, perClass*len(f.Classes.Names)), fitted/2); t.Frame.Nrow() < least {
		err := fmt.Errorf("%w: it has only %d rows, and a fit takes %d", ErrUnfitBatch, t.Frame.Nrow(), least)
		return t.Fault("", -1, wording.Advise(err, wording.Force))
	}
	drift, err := f.check(t, transform.TargetSide, nil)
	if err != nil || !drift.Broken {
		return err
	}
	var kinds []wording.Kind
	for _, change := range drift.Findings {
		if change.Broken {
			kinds = append(kinds, change.Kind)
		}
	}
	err = fmt.Errorf("%w: it has %s", ErrUnfitBatch, wording.Changes(drift.Columns, kinds))
	return t.Fault("", -1, wording.Advise(err, wording.Force))
}

// schemaFor returns the fit with the schema for a batch, and whether that only adds domains.
func (a *OTARIAdapter) schemaFor(f *fit, t *table.Table, labeled bool) (next pair, adds bool, err error) {
	source, _ := f.Model.Samples()
	var answers transform.Sample
	if labeled {
		err = f.ReadLabels(&answers, t)
	}
	known := f.Domains[transform.TargetSide]
	if adds = len(known.Names) > 0 && t.Has(f.Domain) && !answers.Answered(); !adds {
		next = pair{Fit: &frames.Fit{Schema: f.ForBatch(source.Points, t)}, target: t}
		if labeled && err == nil {
			err = next.addClasses(a.config, len(f.Classes.Names))
		}
		return next, false, err
	}
	var moved []string
	codes := known.Encode(t.Texts(f.Domain))
	for code := 0; err == nil && code < len(known.Names); code++ {
		if own := rows.Where(codes, func(other int) bool { return other == code }); own != nil {
			var drift transform.Drift
			if drift, err = f.check(t.Subset(own), transform.TargetSide, nil); drift.Drifted {
				moved = append(moved, known.Names[code])
			}
		}
	}
	return pair{Fit: &frames.Fit{Schema: f.WithDomains(source.Points, t, moved)}, target: t}, true, err
}
