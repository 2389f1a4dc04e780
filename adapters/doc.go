// Package adapters adapts one gota data frame to another, for golearn.
//
// An [OTARIAdapter] moves the rows of a source frame into the domain of a target
// frame, so that a classifier trained on the result works on the target. Its
// Instances and TargetInstances methods turn the two into grids that golearn's KNN accepts together.
//
// gota's own CSV reader and writer round numbers and change text. Package
// adapters/files has ones that do not.
package adapters
