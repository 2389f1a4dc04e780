package textfile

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

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// ToUTF8 decodes the named encoding, or UTF-16 if the content begins like it, and drops
// a byte-order mark.
func ToUTF8(r *bufio.Reader, name string) (*bufio.Reader, error) {
	head, err := Peek(r, 4)
	var from encoding.Encoding
	switch {
	case err != nil:
		return nil, err
	case name != "":
		if from, err = htmlindex.Get(name); err != nil {
			return nil, tabular.Faultf(0, "Encoding", "unknown encoding %q", name)
		}
	case strings.HasPrefix(head, "\xff\xfe") || len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff") || len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if from != nil {
		r = bufio.NewReader(from.NewDecoder().Reader(r))
	}
	if head, err = Peek(r, 3); head == "\ufeff" {
		_, err = r.Discard(len(head))
	}
	return r, err
}

// Fallback takes text that is not UTF-8 to be Windows-1252, unless other text is UTF-8.
type Fallback struct {
	// The first lines with characters beyond ASCII in each encoding, or 0.
	firstUnicode, firstLegacy int
}

// Decode returns a line as UTF-8.
func (f *Fallback) Decode(line int, text string, options *tabular.Options) (string, error) {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		return "", tabular.Faultf(line, "Encoding", "%w: it holds a NUL byte, as binary data does", tabular.ErrFormat)
	case !utf8.ValidString(text):
		if text, _ = charmap.Windows1252.NewDecoder().String(text); f.firstLegacy == 0 {
			f.firstLegacy = line
			start := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
			options.Notify(fmt.Sprintf("it is not UTF-8, and is read as Windows-1252: line %d has %.30q; if that is wrong, set --encoding (Encoding in Go)",
				line, text[strings.LastIndexAny(text[:start], ",;|\t\"")+1:]))
		}
	case options.Encoding != "" && strings.ContainsRune(text, utf8.RuneError):
		return "", tabular.Faultf(line, "Encoding", "%w: the text is not %s", tabular.ErrFormat, options.Encoding)
	case f.firstUnicode == 0 && utf8.RuneCountInString(text) != len(text):
		f.firstUnicode = line
	}
	if f.firstUnicode > 0 && f.firstLegacy > 0 {
		return "", tabular.Faultf(f.firstLegacy, "Encoding", "the encoding is %w: this line is not UTF-8, but line %d is", tabular.ErrAmbiguous, f.firstUnicode)
	}
	return text, nil
}

// Peek returns up to n bytes without reading past them.
func Peek(r *bufio.Reader, n int) (string, error) {
	start, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}
