// Package parquetfile reads and writes Parquet, with what pandas and Arrow add to it.
package parquetfile
