// Package parquetfile reads and writes Parquet, with what pandas and Arrow add to it.
//
// It takes the units of durations from Arrow's schema by flatbuffers alone. With Arrow's own Go module (v18.9), one
// damaged byte there ends the process for lack of memory, where the manual promises an error or a result.
package parquetfile
