// Package arfffile reads Weka's ARFF.
package arfffile
