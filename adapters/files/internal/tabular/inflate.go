package tabular

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
)

// Damaged explains a library's error, unless it is one of ours.
func Damaged(format string, err error) error {
	if errors.As(err, new(*Error)) {
		return err
	}
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return Malformedf(0, "damaged %s: %w", format, err)
}

// Inflate guards decompressed content. It takes a function that counts the bytes which were read for it.
func Inflate(format string, inflated io.Reader, packed func() int64, limits Limits) io.Reader {
	return &inflating{format: format, inflated: inflated, packed: packed, expansion: limits.Expansion}
}

// inflating reads decompressed content, and stops if it outgrows the compressed.
type inflating struct {
	format    string
	inflated  io.Reader
	packed    func() int64
	count     int64
	expansion int
	ahead     bytes.Buffer // what has been decompressed, and not yet read
	err       error
}

// Read holds content back for as long as that grows too much. So such a file is refused before any of it is parsed,
// which takes far more time and memory than decompressing it.
func (r *inflating) Read(p []byte) (int, error) {
	const step, harmless = 1 << 16, 32 << 20
	tooMuch := func() bool { return r.count/int64(r.expansion) > r.packed() }
	if r.ahead.Len() > 0 {
		return r.ahead.Read(p)
	}
	for r.err == nil && (r.ahead.Len() == 0 || tooMuch()) {
		n, err := io.CopyN(&r.ahead, r.inflated, step)
		if r.count, r.err = r.count+n, err; r.count > harmless && tooMuch() {
			r.ahead.Reset()
			const form = "its expansion from %s is %w of %d times"
			r.err = Faultf(0, "Limits.Expansion", form, r.format, ErrLimit, r.expansion)
		} else if err != nil && err != io.EOF {
			r.err = Damaged(r.format, err)
		}
	}
	if r.ahead.Len() > 0 {
		return r.ahead.Read(p)
	}
	return 0, r.err
}

// Unzip returns the content of a member of an archive.
func Unzip(member *zip.File, limits Limits) (io.Reader, error) {
	content, err := member.Open() // It holds nothing that needs closing.
	if err != nil {
		return nil, Damaged("zip", err)
	}
	return Inflate("zip", content, func() int64 { return int64(member.CompressedSize64) }, limits), nil
}
