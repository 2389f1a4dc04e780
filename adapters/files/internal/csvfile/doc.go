// Package csvfile reads and writes CSV and TSV.
//
// It splits rows itself, since encoding/csv would lose forms that the manual promises: lines that end in CR alone,
// R's and Spark's backslash before a quote, and spaces that count only inside quotes.
package csvfile
