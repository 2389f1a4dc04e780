package files

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/names"
)

// Format is a kind of file to write.
type Format int

// The formats.
const (
	// AutoFormat follows a file's name, and is CSV if that says nothing.
	AutoFormat Format = iota
	CSV
	TSV
	Parquet
	JSONLines // an object on each line
	JSON      // an array of objects
	XLSX
)

var formats = names.Set{Kind: "format", Names: []string{"auto", "csv", "tsv", "parquet", "jsonl", "json", "xlsx"}}

func (f Format) String() string { return formats.String(int(f)) }

// MarshalText returns the name that String does.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads the name that String returns.
func (f *Format) UnmarshalText(text []byte) error { return names.Parse(formats, f, text) }

// WriteOptions adjust how a table is written. The zero value is plain CSV.
type WriteOptions struct {
	Format   Format
	NoHeader bool // in CSV, TSV or a workbook
	// Spreadsheet marks CSV or TSV as UTF-8, without which Excel garbles all but ASCII.
	Spreadsheet bool
	// Like, if not nil, is the reader that the rows came from. Columns that it did not read
	// as numbers get back the types that its file gave them, and its lists are lists again,
	// as far as the format allows.
	Like *Reader

	compression string // a key of compressors
	unwritten   string // the ending of the file's name, if that cannot be honored
}

// These are the endings of names.
var (
	formatEndings = map[string]Format{
		".tsv": TSV, ".tab": TSV, ".parquet": Parquet, ".pq": Parquet, ".parq": Parquet,
		".jsonl": JSONLines, ".ndjson": JSONLines, ".json": JSON, ".xlsx": XLSX,
	}
	compressionEndings    = map[string]string{".gz": ".gz", ".gzip": ".gz", ".zst": ".zst", ".zstd": ".zst", ".xz": ".xz"}
	unwrittenCompressions = strings.Fields(".bz2 .bzip2 .zip .7z .rar .tar .tgz .lz4 .lzma .lz .lzo .br .snappy .sz .z")
	unwrittenFormats      = strings.Fields(`.arff .xls .xlsm .xlsb .ods .numbers .feather .arrow .ipc .orc .avro .h5 .hdf .hdf5 .nc .pkl .pickle
		.npy .npz .mat .rds .rda .rdata .sav .dta .sas7bdat .db .sqlite .sqlite3 .duckdb .xml .html .htm .yaml .yml .pdf .libsvm .svmlight .tfrecord`)
)

// For returns the options with the format and compression that a file's name implies.
// If the name implies one that is not written, they fail their Check.
func (o WriteOptions) For(path string) WriteOptions {
	path = strings.ToLower(path)
	ending := filepath.Ext(path)
	o.compression, o.unwritten = compressionEndings[ending], ""
	if o.compression != "" {
		ending = filepath.Ext(strings.TrimSuffix(path, ending))
	}
	if slices.Contains(unwrittenCompressions, ending) ||
		o.Format == AutoFormat && slices.Contains(unwrittenFormats, ending) {
		o.unwritten = ending
	}
	if o.Format == AutoFormat {
		o.Format = formatEndings[ending]
	}
	return o
}

// Check returns an error if no table can be written with the options.
func (o WriteOptions) Check() error {
	switch {
	case o.unwritten != "":
		return fmt.Errorf("%s files are not written; end the name in .csv, .tsv, .jsonl, .json, .parquet or .xlsx, and then perhaps .gz, .zst or .xz", o.unwritten)
	case !formats.Has(int(o.Format)):
		return errors.New("the format is unknown")
	}
	return nil
}
