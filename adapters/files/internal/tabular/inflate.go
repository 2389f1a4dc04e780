package tabular

import (
	"archive/zip"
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

// inflate guards decompressed content. It takes where the bytes that were read for it are counted.
func Inflate(format string, inflated io.Reader, packed *int64, limits Limits) io.Reader {
	return &inflating{format: format, inflated: inflated, packed: packed, expansion: limits.Expansion}
}

// inflating reads decompressed content, and stops if it outgrows the compressed.
type inflating struct {
	format    string
	inflated  io.Reader
	packed    *int64 // bytes read so far
	count     int64
	expansion int
	err       error
}

func (r *inflating) Read(p []byte) (n int, err error) {
	const harmless = 32 << 20
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.inflated.Read(p)
	if r.count += int64(n); r.count > harmless && r.count/int64(r.expansion) > *r.packed {
		r.err = Faultf(0, "Limits.Expansion", "its expansion from %s is %w of %d times", r.format, ErrLimit, r.expansion)
	} else if r.err != nil && r.err != io.EOF {
		r.err = Damaged(r.format, r.err)
	}
	return n, r.err
}

// Unzip returns the content of a member of an archive.
func Unzip(member *zip.File, limits Limits) (io.Reader, error) {
	content, err := member.Open() // It holds nothing that needs closing.
	if err != nil {
		return nil, Damaged("zip", err)
	}
	return Inflate("zip", content, new(int64(member.CompressedSize64)), limits), nil
}
