package textfile

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// Lines yields the lines of a file as UTF-8, whatever their ending.
type Lines struct {
	scanner  *bufio.Scanner // nil if only the pending lines are to be read
	searched int            // bytes of the next line that are known not to end it
	Pending  []tabular.Line
	count    int
	Options  *tabular.Options
}

// NewLines returns those of a text.
func NewLines(text io.Reader, options *tabular.Options) *Lines {
	l := &Lines{scanner: bufio.NewScanner(text), Options: options}
	l.scanner.Buffer(make([]byte, min(1<<16, options.Limits.LineBytes)), options.Limits.LineBytes)
	l.scanner.Split(l.split)
	return l
}

// split ends a line at LF, CRLF or CR.
func (l *Lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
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

// Next returns the next line, or io.EOF.
func (l *Lines) Next() (tabular.Line, error) {
	if len(l.Pending) == 0 {
		return l.scan()
	}
	first := l.Pending[0]
	l.Pending = l.Pending[1:]
	return first, nil
}

// Unread makes rows again of the lines that a stray quote ran over.
func (l *Lines) Unread(r *tabular.Record) {
	if r.Continued != nil {
		l.Pending, r.Continued = append(r.Continued, l.Pending...), nil
	}
}

// Peek shows lines to more for as long as it asks for more, and leaves them pending.
func (l *Lines) Peek(more func(text string) bool) error {
	const most = 1 << 20
	for k := range most {
		if k == len(l.Pending) {
			next, err := l.scan()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
			l.Pending = append(l.Pending, next)
		}
		if !more(l.Pending[k].Text) {
			break
		}
	}
	return nil
}

func (l *Lines) scan() (tabular.Line, error) {
	if l.scanner == nil {
		return tabular.Line{}, io.EOF
	}
	l.count++
	scanned := l.scanner.Scan()
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return tabular.Line{}, l.Options.Limits.TooLong(l.count)
	case errors.As(err, new(*tabular.Error)):
		return tabular.Line{}, err
	case err != nil: // What came with it is a broken line.
		return tabular.Line{}, &tabular.Error{Line: l.count, Err: err}
	case !scanned:
		return tabular.Line{}, io.EOF
	}
	text := strings.TrimPrefix(l.scanner.Text(), "\ufeff") // Files that were joined keep their marks.
	return tabular.Line{Number: l.count, Text: text}, Check(l.count, text, l.Options)
}
