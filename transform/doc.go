// Package transform adapts one set of points to another.
//
// Points are the rows of gonum matrices; package adapters does the same for data frames.
// Make a [Model] with [NewModel], and then:
//
//	job                               call
//	Fit with labels, as we recommend  Fit(Sample{Points: x, Labels: y}, target)
//	Use the paper's method            the same under Config{Plain: true}, or without labels
//	Retrain on the target             Transform(source), or FitTransform
//	Keep a frozen model               InverseTransform(points)
//	Label new batches                 Predict
//	See whether they have drifted     Check, and if so Update
//	Know whether it helped            Verdict without labels, Audit with a few, Evaluate with many
//	Choose points to label            Suggest
//	Keep the fit                      SaveFile, LoadFile
//
// A [Sample] may stand wherever a matrix does. Rows count from 0 everywhere. A call that can take long has a context
// as its first argument. Fit and the maps leave that to their twins that end in Context.
//
// A model solves the transport problem between source and target points. It maps a point to the
// average of the target points that it sends mass to or, after refinement, to values like the target's own.
// A refined fit of a long table solves on a sample of it, and so takes linear time; see [Config.Sample].
package transform
