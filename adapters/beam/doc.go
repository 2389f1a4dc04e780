// Package otaribeam adapts tables of any length on Apache Beam.
//
//	job                              call
//	Read and write files             Read, Write, WriteRejects
//	Get a model                      LoadModel, or Sample, Fit and SaveModel
//	Map rows to retrain on           Transform
//	Correct rows for a frozen model  InverseTransform
//	Label rows                       Predict
//
// A model is fitted on samples of the source and the target, or loaded from a file that
// "otari fit" wrote. It then maps every row by itself, so the work divides among any
// number of machines. The transforms are for bounded collections in the global window.
//
// No row is lost. Read, Fit and Transform return a collection of [Reject] beside their
// result, and count their rows in Beam counters named in, out and rejected, so that
// in = out + rejected. Results depend on the rows alone, not on their order, sharding or
// bundles, so a bundle can be retried.
package otaribeam
