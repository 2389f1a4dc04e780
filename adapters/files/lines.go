package files

import (
	"bufio"
	"errors"
	"io"
	"strings"
)

// lines yields the lines of a file as UTF-8, whatever their ending.
type lines struct {
	scanner  *bufio.Scanner // nil if only the pending lines are to be read
	searched int            // bytes of the next line that are known not to end it
	pending  []line
	count    int
	options  *TOptions
	fallback fallback
}

// newLines returns those of a text.
func newLines(text io.Reader, options *TOptions) *lines {
	l := &lines{scanner: bufio.NewScanner(text), options: options}
	l.scanner.Buffer(make([]byte, min(1<<16, options.Limits.LineBytes)), options.Limits.LineBytes)
	l.scanner.Split(l.split)
	return l
}

// split ends a line at LF, CRLF or CR.
func (l *lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	from := l.searched
	l.searched = 0
	for k := from; k < len(data); k++ {
		switch b := data[k]; {
		case b > '\r':
		case b == '\r' && k+1 == len(data) && !atEOF:
			l.searched = k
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
	l.searched = len(data)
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

// unread makes rows again of the lines that a stray quote ran over.
func (l *lines) unread(r *record) {
	if r.continued != nil {
		l.pending, r.continued = append(r.continued, l.pending...), nil
	}
}

// peek shows lines to more for as long as it asks for more, and leaves them pending.
func (l *lines) peek(more func(text string) bool) error {
	const most = 1 << 20
	for k := range most {
		if k == len(l.pending) {
			next, err := l.scan()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
			l.pending = append(l.pending, next)
		}
		if !more(l.pending[k].text) {
			break
		}
	}
	return nil
}

func (l *lines) scan() (line, error) {
	if l.scanner == nil {
		return line{}, io.EOF
	}
	l.count++
	scanned := l.scanner.Scan()
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, l.options.Limits.tooLong(l.count)
	case errors.As(err, new(*TError)):
		return line{}, err
	case err != nil: // What came with it is a broken line.
		return line{}, &TError{Line: l.count, Err: err}
	case !scanned:
		return line{}, io.EOF
	}
	text, err := l.fallback.decode(l.count, l.scanner.Text(), l.options)
	return line{l.count, strings.TrimPrefix(text, "\ufeff")}, err
}
