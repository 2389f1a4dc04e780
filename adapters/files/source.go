package files

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/arfffile"
	"github.com/go-otari/otari/adapters/files/internal/csvfile"
	"github.com/go-otari/otari/adapters/files/internal/jsonfile"
	"github.com/go-otari/otari/adapters/files/internal/parquetfile"
	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
)

// The fifth byte of a Parquet file is never one that would continue a name.
func isParquet(start string) bool {
	return len(start) > 4 && start[:4] == "PAR1" && (start[4] < ' ' && !strings.Contains("\t\r\n", start[4:5]) || start[4] > '~')
}

// unread names the formats that are known by their start, and not read.
var unread = map[string]string{
	"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password", "ARROW1\x00": "Arrow or Feather", "\x89HDF": "HDF5",
	"Obj\x01": "Avro", "\x93NUMPY": "a NumPy array", "\x80\x04\x95": "a Python pickle", "\x80\x05\x95": "a Python pickle",
	"SQLite format 3\x00": "an SQLite database", "\x04\x22\x4d\x18": "compressed with LZ4", "7z\xbc\xaf": "a 7-Zip archive",
	"ORC\x00": "ORC", "ORC\x11": "ORC", "RDX3\n": "R data", "X\n\x00\x00\x00": "R data", "%PDF-": "a PDF document",
}

func errUnread(format string) error {
	return tabular.Malformedf(0, "it is %s; save it as CSV, Parquet, JSON Lines or .xlsx", format)
}

// open tells the format from the content.
func open(r io.Reader, options *tabular.Options) (tabular.Source, error) {
	content := bufio.NewReaderSize(r, 1<<16)
	inflated, err := decompress(content, options.Limits)
	if err != nil {
		return nil, err
	}
	if inflated != nil {
		r, content = inflated, bufio.NewReaderSize(inflated, 1<<16)
	}
	start, err := textfile.Peek(content, 262)
	if err != nil {
		return nil, err
	}
	for magic, format := range unread {
		if strings.HasPrefix(start, magic) {
			return nil, errUnread(format)
		}
	}
	zipped := strings.HasPrefix(start, "PK\x03\x04")
	switch {
	case len(start) == 262 && start[257:] == "ustar" && start[256] == 0:
		return nil, tabular.Malformedf(0, "it is a tar archive; unpack it first")
	case !zipped && !isParquet(start):
		return openText(content, options)
	}
	whole, err := seekable(r, content, options.Limits)
	if err != nil {
		return nil, err
	}
	if zipped {
		return openZip(whole, options)
	}
	return parquetfile.Open(whole, options)
}

func openText(content io.Reader, options *tabular.Options) (tabular.Source, error) {
	text, err := textfile.Decode(content, options.Encoding)
	if err != nil {
		return nil, err
	}
	start, err := textfile.Peek(text, 1024)
	if err != nil {
		return nil, err
	}
	if jsonfile.Detect(start) {
		return jsonfile.Open(text, options), nil
	}
	l := textfile.NewLines(text, options)
	for range options.SkipLines {
		if _, err := l.Next(); err != nil {
			break // Peeking meets the same end.
		}
	}
	if declares, err := arfffile.Detect(l); err != nil {
		return nil, err
	} else if declares {
		return arfffile.Open(l)
	}
	return csvfile.Open(l)
}

// seekable reads a regular file in place, and anything else from the rest of its content.
func seekable(original, content io.Reader, limits tabular.Limits) (*io.SectionReader, error) {
	if file, ok := original.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(file, 0, info.Size()), nil
		}
	}
	data, err := io.ReadAll(io.LimitReader(content, limits.Bytes))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) == limits.Bytes {
		return nil, tabular.Faultf(0, "Limits.Bytes", "the table is %w of %d bytes", ErrLimit, len(data))
	}
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), nil
}
