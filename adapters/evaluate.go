package adapters

import (
	"context"
	"fmt"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Evaluate measures what adaptation with the given settings does for a k-NN
// classifier, as [transform.Evaluate] describes. Both frames need the Label
// column. An empty or missing label means that the row's class is unknown.
func Evaluate(ctx context.Context, source, target dataframe.DataFrame, config Config, protocol transform.Protocol) (transform.Evaluation, error) {
	if config.Label == "" {
		return transform.Evaluation{}, fmt.Errorf("%w: evaluation needs a Label", otari.ErrSettings)
	}
	in, err := prepare(config, source, target)
	if err != nil {
		return transform.Evaluation{}, err
	}
	if !in.targetTable.has(in.label) {
		return transform.Evaluation{}, in.targetTable.fault(in.label, -1, ErrNoColumn)
	}
	codes := labelCodes{}
	in.source.Labels, in.target.Labels = codes.encode(in.sourceTable, in.label), codes.encode(in.targetTable, in.label)
	evaluation, err := transform.Evaluate(ctx, in.source, in.target, config.model(), protocol)
	return evaluation, in.explain(err, "source")
}
