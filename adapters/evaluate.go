package adapters

import (
	"context"
	"fmt"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Evaluate measures what adaptation with the given settings does for a k-NN
// classifier or, under Regression, for ridge regression, as [transform.Evaluate] describes. Both frames need the Label
// column. An empty or missing label means that the row's class is unknown.
func Evaluate(ctx context.Context, source, target dataframe.DataFrame, config Config, protocol transform.Protocol) (transform.Evaluation, error) {
	if config.Label == "" {
		return transform.Evaluation{}, fmt.Errorf("%w: evaluation needs a Label", otari.ErrSettings)
	}
	in, err := prepare(config, source, target)
	if err != nil {
		return transform.Evaluation{}, err
	}
	if _, err := in.targetTable.find(in.label); err != nil {
		return transform.Evaluation{}, err
	}
	if !config.Regression {
		in.target.Labels = in.classes.encode(in.targetTable.texts(in.label))
	} else if in.target.Values, err = in.values(in.targetTable); err != nil {
		return transform.Evaluation{}, err
	}
	evaluation, err := transform.Evaluate(ctx, in.source, in.target, in.model.Config(), protocol)
	for k, report := range evaluation.Reports {
		evaluation.Reports[k] = in.describe(report)
	}
	return evaluation, in.explain(err, "source")
}
