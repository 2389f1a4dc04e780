package adapters

import (
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/transform"
)

// Matrices holds a pair of frames as numbers.
type Matrices struct {
	// Source and Target have labels if their frames do. A class that the source lacks
	// has the number after its last.
	Source, Target    transform.Sample
	Features, Classes []string
	// Levels holds those of each feature that is a category. The points have their positions
	// here, or [transform.MissingLevel]. With Impute, a missing number is NaN.
	Levels map[string][]string
}

// Matrices converts two frames by the columns and classes of the fit or, before a fit,
// by those that Fit would take. Unlike Fit, it reads the target's labels.
func (a *OTARIAdapter) Matrices(source, target dataframe.DataFrame) (m Matrices, err error) {
	in := &input{fit: a.fitted.Load()}
	if err := in.open(a.config, source, target); err != nil {
		return m, err
	}
	if m.Source, err = in.sample(in.sourceTable, sourceSide, true, false); err != nil {
		return m, err
	}
	m.Features, m.Classes = slices.Clone(in.features), slices.Clone(in.classes.names)
	m.Levels = map[string][]string{}
	for name, l := range in.levels {
		m.Levels[name] = append([]string{}, l.names...)
	}
	m.Target, err = in.sample(in.targetTable, targetSide, true, false)
	return m, err
}
