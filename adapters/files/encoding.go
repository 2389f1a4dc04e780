package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// toUTF8 decodes the named encoding, or UTF-16 if the content begins like it, and drops
// a byte-order mark.
func toUTF8(r *bufio.Reader, name string) (*bufio.Reader, error) {
	head, err := peek(r, 4)
	var from encoding.Encoding
	switch {
	case err != nil:
		return nil, err
	case name != "":
		if from, err = htmlindex.Get(name); err != nil {
			return nil, faultf(0, "Encoding", "unknown encoding %q", name)
		}
	case strings.HasPrefix(head, "\xff\xfe") || len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff") || len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if from != nil {
		r = bufio.NewReader(from.NewDecoder().Reader(r))
	}
	if head, err = peek(r, 3); head == "\ufeff" {
		_, err = r.Discard(len(head))
	}
	return r, err
}

// fallback takes text that is not UTF-8 to be Windows-1252, unless other text is UTF-8.
type fallback struct {
	// The first lines with characters beyond ASCII in each encoding, or 0.
	firstUnicode, firstLegacy int
}

// decode returns a line as UTF-8.
func (f *fallback) decode(line int, text string, options *TOptions) (string, error) {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		return "", faultf(line, "Encoding", "%w: it holds a NUL byte, as binary data does", TErrFormat)
	case !utf8.ValidString(text):
		if text, _ = charmap.Windows1252.NewDecoder().String(text); f.firstLegacy == 0 {
			f.firstLegacy = line
			start := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
			options.Notify(fmt.Sprintf("it is not UTF-8, and is read as Windows-1252: line %d has %.30q; if that is wrong, set --encoding (Encoding in Go)",
				line, text[strings.LastIndexAny(text[:start], ",;|\t\"")+1:]))
		}
	case options.Encoding != "" && strings.ContainsRune(text, utf8.RuneError):
		return "", faultf(line, "Encoding", "%w: the text is not %s", TErrFormat, options.Encoding)
	case f.firstUnicode == 0 && utf8.RuneCountInString(text) != len(text):
		f.firstUnicode = line
	}
	if f.firstUnicode > 0 && f.firstLegacy > 0 {
		return "", faultf(f.firstLegacy, "Encoding", "the encoding is %w: this line is not UTF-8, but line %d is", TErrAmbiguous, f.firstUnicode)
	}
	return text, nil
}

// peek returns up to n bytes without reading past them.
func peek(r *bufio.Reader, n int) (string, error) {
	start, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}
