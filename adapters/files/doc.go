// Package files reads and writes gota data frames, and loses nothing.
//
//	job                        call
//	Read a table               ReadFile, or Read for a stream
//	Read one for golearn       ReadGrid
//	Write one                  WriteFile, or Write
//	Read some rows at a time   Open or NewReader, and Reader.Next
//	Write some rows at a time  NewWriter
//
// It reads CSV and TSV as spreadsheets, pandas, R and databases save them, JSON, ARFF,
// workbooks and Parquet, compressed or not. Numbers keep every bit and text stays as it
// is, where gota's own writer keeps six decimals and its reader turns 007 into 7. What it
// cannot read for sure is an error that names the line, the column and the option that
// settles it.
package files
