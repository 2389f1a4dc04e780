package files

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// compressors are by the ending of a file's name.
var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
}

// decompress returns what compressed content holds, or nil if it is not compressed.
func decompress(content *bufio.Reader, limits Limits) (io.Reader, error) {
	start, err := peek(content, 10)
	if err != nil {
		return nil, err
	}
	packed := &counter{Reader: content}
	r := &inflating{packed: &packed.count, expansion: limits.Expansion}
	switch {
	case strings.HasPrefix(start, "\x1f\x8b"):
		r.format = "gzip"
		r.inflated, err = gzip.NewReader(packed)
	case strings.HasPrefix(start, "\x28\xb5\x2f\xfd"), strings.HasPrefix(start, "\x50\x2a\x4d\x18"):
		r.format = "zstd"
		r.inflated, err = zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
	case strings.HasPrefix(start, "\xfd7zXZ\x00"):
		r.format = "xz"
		r.inflated, err = xz.NewReader(bufio.NewReader(packed))
	case strings.HasPrefix(start, "BZh") && (strings.HasSuffix(start, "1AY&SY") || strings.HasSuffix(start, "\x17\x72\x45\x38\x50\x90")):
		r.format, r.inflated = "bzip2", bzip2.NewReader(packed)
	default:
		return nil, nil
	}
	if err != nil {
		return nil, damaged(r.format, err)
	}
	return r, nil
}

// damaged explains a library's error, unless it is one of ours.
func damaged(format string, err error) error {
	if errors.As(err, new(*Error)) {
		return err
	}
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return faultf(0, "", "%w: damaged %s: %w", ErrFormat, format, err)
}

type counter struct {
	io.Reader
	count int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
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
		r.err = faultf(0, "Limits.Expansion", "its expansion from %s is %w of %d times", r.format, ErrLimit, r.expansion)
	} else if r.err != nil && r.err != io.EOF {
		r.err = damaged(r.format, r.err)
	}
	return n, r.err
}

// openZip reads a workbook, or the one text file in an archive.
func openZip(whole *io.SectionReader, options *ReadOptions) (source, error) {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return nil, damaged("workbook or zip archive", err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == name })
	}
	switch {
	case has("xl/workbook.bin"):
		return nil, errUnread("an .xlsb workbook")
	case has("[Content_Types].xml"):
		return openWorkbook(archive, options)
	case has("META-INF/manifest.xml"):
		return nil, errUnread("an OpenDocument file")
	}
	members := slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		return f.FileInfo().IsDir() || strings.HasPrefix(path.Base(f.Name), ".")
	})
	if len(members) != 1 {
		return nil, faultf(0, "", "%w: it is a zip archive of %d files; unpack it first", ErrFormat, len(members))
	}
	content, err := unzip(members[0], options.Limits)
	if err != nil {
		return nil, err
	}
	return openText(bufio.NewReader(content), options)
}

func unzip(member *zip.File, limits Limits) (io.Reader, error) {
	content, err := member.Open() // It holds nothing that needs closing.
	if err != nil {
		return nil, damaged("zip", err)
	}
	return &inflating{format: "zip", inflated: content, packed: new(int64(member.CompressedSize64)), expansion: limits.Expansion}, nil
}
