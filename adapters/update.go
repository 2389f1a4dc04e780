package adapters

import (
	"context"
	"fmt"
	"maps"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Update returns an adapter for a new batch of the target, and leaves this one as it is. It needs
// no source, so it works after Load. It fits the source and the settings to the batch or, if both the
// fitted target and the batch have the Domain column, just adds the new domains. See [transform.Model.Update].
func (a *OTARIAdapter) Update(ctx context.Context, batch dataframe.DataFrame) (*OTARIAdapter, error) {
	f := a.fitted.Load()
	if f == nil {
		return nil, transform.ErrNotFitted
	}
	t, err := newTable("target", batch)
	if err != nil {
		return nil, err
	}
	adds := len(f.domains[targetSide].names) > 0 && t.has(f.domain)
	next := newFit(f.forBatch(t, adds), f.classes)
	if !adds && a.config.SemiSupervised {
		next, err = newFit(next.schema, newVocabulary(f.classes.names[:f.sourceClasses()])).withClassesOf(t, a.config)
	}
	if err != nil {
		return nil, err
	}
	sample, err := next.sample(t, targetSide, a.config.SemiSupervised, true)
	if err != nil {
		return nil, err
	}
	if f.perplexity != "" && !adds {
		if source, _ := f.model.Samples(); source.Perplexities == nil && a.config.Constraint == otari.Source {
			return nil, fmt.Errorf("%w: the model does not hold the source's column %q; fit again", otari.ErrSettings, f.perplexity)
		}
		if a.config.Constraint == otari.Source {
			sample.Perplexities = nil
		}
	}
	model, err := f.model.Update(ctx, sample)
	if err != nil {
		return nil, next.explain(err, "source")
	}
	updated := NewOTARIAdapter(a.config.withModel(model.Config(), f.classes.names))
	updated.fitted.Store(next.withModel(model))
	return updated, nil
}

// forBatch returns the schema with a new target's domains, which it adds to the known ones or which
// replace those. Only a new fit has a use for new levels.
func (s schema) forBatch(t *table, adds bool) *schema {
	if !adds {
		s.domains[targetSide], s.levels = newVocabulary(nil), maps.Clone(s.levels)
		for name, l := range s.levels {
			if t.has(name) {
				s.levels[name] = l.with(t.texts(name))
			}
		}
	}
	if s.domain != "" && t.has(s.domain) {
		s.domains[targetSide] = s.domains[targetSide].with(t.texts(s.domain))
	}
	return &s
}
