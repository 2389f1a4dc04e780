package textfile

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// Decode returns content as UTF-8. It follows a byte-order mark, or else the named encoding, if there is one.
func Decode(r io.Reader, name string) (_ *bufio.Reader, err error) {
	from := encoding.Nop // Check finds the line of what is not UTF-8.
	if name != "" {
		from, err = htmlindex.Get(name)
	}
	if err != nil {
		return nil, tabular.Faultf(0, "Encoding", "unknown encoding %q", name)
	}
	return bufio.NewReader(transform.NewReader(r, unicode.BOMOverride(from.NewDecoder()))), nil
}

// Check refuses a decoded line that is no text, or that was in another encoding.
func Check(line int, text string, options *tabular.Options) error {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		const form = "%w: it holds a NUL byte, as binary data does, and UTF-16 without a byte-order mark"
		return tabular.Faultf(line, "Encoding", form, tabular.ErrFormat)
	case !utf8.ValidString(text) || options.Encoding != "" && strings.ContainsRune(text, utf8.RuneError):
		const form = "%w: the text is not %s; name its encoding, such as windows-1252"
		return tabular.Faultf(line, "Encoding", form, tabular.ErrFormat, cmp.Or(options.Encoding, "UTF-8"))
	}
	return nil
}

// Peek returns up to n bytes without reading past them.
func Peek(r *bufio.Reader, n int) (string, error) {
	start, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}
