package files

import (
	"archive/zip"
	"errors"
	"io"
)

// damaged explains a library's error, unless it is one of ours.
func damaged(format string, err error) error {
	if errors.As(err, new(*TError)) {
		return err
	}
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return faultf(0, "", "%w: damaged %s: %w", TErrFormat, format, err)
}

// inflate guards decompressed content. It takes where the bytes that were read for it are counted.
func inflate(format string, inflated io.Reader, packed *int64, limits TLimits) io.Reader {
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
		r.err = faultf(0, "Limits.Expansion", "its expansion from %s is %w of %d times", r.format, TErrLimit, r.expansion)
	} else if r.err != nil && r.err != io.EOF {
		r.err = damaged(r.format, r.err)
	}
	return n, r.err
}

// unzip returns the content of a member of an archive.
func unzip(member *zip.File, limits TLimits) (io.Reader, error) {
	content, err := member.Open() // It holds nothing that needs closing.
	if err != nil {
		return nil, damaged("zip", err)
	}
	return inflate("zip", content, new(int64(member.CompressedSize64)), limits), nil
}
