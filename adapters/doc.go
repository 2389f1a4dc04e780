// Package adapters makes a model that is trained on one gota data frame work on another.
//
// Make an [OTARIAdapter] with [NewOTARIAdapter] and [RecommendedConfig], and then:
//
//	job                            call
//	Retrain on the target          FitTransform(source, target), and train on the result
//	Keep a frozen model            Fit, and give the model InverseTransform(rows)
//	Label new batches              Predict(rows), or PredictBalanced(rows) to find a rare class
//	See whether they have drifted  Check(rows), and if so Update(rows)
//	Know whether it helped         Verdict without labels, Audit with a few
//	Improve it with a few labels   Suggest, AddLabels, and fit with SemiSupervised
//	Keep the fit                   SaveFile, LoadFile
//	Train a golearn learner        Instances(mapped), TargetInstances(rows)
//	Wrap a golearn classifier      NewClassifier
//
// The other methods describe a fit, or are forms of these. Those that end in Row take one row without a frame, and
// those that end in Grid take golearn's grids. A call that can take long has a context as its first argument. Fit
// and the maps, which are named as in scikit-learn, leave that to their twins that end in Context.
// TransformTarget is needed only where the output has other units than the target: in
// [transform.ModelSpace], or with several domains.
//
// Rows count from 0 in Go values, and from 1 in a frame's column "row" and in the text of errors.
//
// gota's own CSV reader and writer round numbers and change text. Package
// adapters/files has ones that do not.
package adapters
