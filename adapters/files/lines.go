package files

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// line is a line of text without its ending.
type line struct {
	number int
	text   string
}

// lines yields the lines of a file as UTF-8, whatever their encoding and ending.
type lines struct {
	scanner *bufio.Scanner // nil if only the pending lines are to be read
	pending []line
	count   int
	options *ReadOptions
	// The first lines with characters beyond ASCII in each encoding, or 0.
	firstUnicode, firstLegacy int
}

func newLines(r *bufio.Reader, options *ReadOptions) (*lines, error) {
	start, _ := r.Peek(4)
	var decoder transform.Transformer
	switch head := string(start); {
	case strings.HasPrefix(head, "PK\x03\x04") || head == "\xd0\xcf\x11\xe0":
		return nil, faultf(0, "", "%w: it is a workbook or archive; save it as CSV", ErrFormat)
	case options.Encoding != "":
		named, err := htmlindex.Get(options.Encoding)
		if err != nil {
			return nil, faultf(0, "Encoding", "unknown encoding %q", options.Encoding)
		}
		decoder = named.NewDecoder()
	case strings.HasPrefix(head, "\xff\xfe") || len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case strings.HasPrefix(head, "\xfe\xff") || len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	var text io.Reader = r
	if decoder != nil {
		text = transform.NewReader(r, decoder)
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, min(1<<16, options.Limits.LineBytes)), options.Limits.LineBytes)
	scanner.Split(splitLines)
	return &lines{scanner: scanner, options: options}, nil
}

// splitLines ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for k, b := range data {
		switch {
		case b > '\r':
		case b == '\r' && k+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && k+1 < len(data) && data[k+1] == '\n':
			return k + 2, data[:k], nil
		case b == '\r' || b == '\n':
			return k + 1, data[:k], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// next returns the next line, or io.EOF.
func (l *lines) next() (line, error) {
	if len(l.pending) == 0 {
		return l.scan()
	}
	first := l.pending[0]
	l.pending = l.pending[1:]
	return first, nil
}

// peek returns some lines that are not blank, which next then returns too.
func (l *lines) peek() ([]line, error) {
	const enough, enoughBytes, mostBlank = 60, 4 << 20, 1 << 20
	for size, filled := 0, 0; filled < enough && (size < enoughBytes || filled < 3) && len(l.pending) < mostBlank; {
		next, err := l.scan()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		l.pending, size = append(l.pending, next), size+len(next.text)
		if strings.Trim(next.text, " \t,;") != "" {
			filled++
		}
	}
	return l.pending, nil
}

func (l *lines) scan() (line, error) {
	if l.scanner == nil {
		return line{}, io.EOF
	}
	l.count++
	scanned := l.scanner.Scan()
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, l.tooLong(l.count)
	case err != nil: // What came with it is a broken line.
		return line{}, &Error{Line: l.count, Err: err}
	case !scanned:
		return line{}, io.EOF
	}
	text, err := l.decode(l.scanner.Text())
	return line{l.count, strings.TrimPrefix(text, "\ufeff")}, err
}

func (l *lines) tooLong(number int) error {
	return faultf(number, "Limits.LineBytes", "the row is %w of %d bytes, or has a quote that is never closed", ErrLimit, l.options.Limits.LineBytes)
}

// decode takes a line that is not UTF-8 to be Windows-1252, unless others are UTF-8.
func (l *lines) decode(text string) (string, error) {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		return "", faultf(l.count, "Encoding", "%w: it holds a NUL byte, as binary data does", ErrFormat)
	case !utf8.ValidString(text):
		if l.firstLegacy == 0 {
			l.firstLegacy = l.count
			l.options.Notify("it is not UTF-8, and is read as Windows-1252")
		}
		text, _ = charmap.Windows1252.NewDecoder().String(text)
	case l.options.Encoding != "" && strings.ContainsRune(text, utf8.RuneError):
		return "", faultf(l.count, "Encoding", "%w: the text is not %s", ErrFormat, l.options.Encoding)
	case l.firstUnicode == 0 && utf8.RuneCountInString(text) != len(text):
		l.firstUnicode = l.count
	}
	if l.firstUnicode > 0 && l.firstLegacy > 0 {
		return "", faultf(l.firstLegacy, "Encoding", "the encoding is %w: this line is not UTF-8, but line %d is", ErrAmbiguous, l.firstUnicode)
	}
	return text, nil
}
