package files

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
	"github.com/go-otari/otari/adapters/files/internal/xlsxfile"
)

// compressors are by the ending of a file's name.
var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
}

// decompress returns what compressed content holds, or nil if it is not compressed.
func decompress(content *bufio.Reader, limits tabular.Limits) (io.Reader, error) {
	start, err := textfile.Peek(content, 10)
	if err != nil {
		return nil, err
	}
	counted := &counter{Reader: content}
	packed := bufio.NewReader(counted)
	var (
		format   string
		inflated io.Reader
	)
	switch {
	case strings.HasPrefix(start, "\x1f\x8b"):
		format = "gzip"
		inflated, err = gzip.NewReader(packed)
	case strings.HasPrefix(start, "\x28\xb5\x2f\xfd"), strings.HasPrefix(start, "\x50\x2a\x4d\x18"):
		format = "zstd"
		inflated, err = zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
	case strings.HasPrefix(start, "\xfd7zXZ\x00"):
		format = "xz"
		inflated, err = xz.NewReader(packed)
	case strings.HasPrefix(start, "BZh") && (strings.HasSuffix(start, "1AY&SY") || strings.HasSuffix(start, "\x17\x72\x45\x38\x50\x90")):
		format, inflated = "bzip2", bzip2.NewReader(packed)
	default:
		return nil, nil
	}
	if err != nil {
		return nil, tabular.Damaged(format, err)
	}
	used := func() int64 { return counted.count - int64(packed.Buffered()) }
	return tabular.Inflate(format, inflated, used, limits), nil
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

// openZip reads a workbook, or the one text file in an archive.
func openZip(whole *io.SectionReader, options *tabular.Options) (tabular.Source, error) {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return nil, tabular.Damaged("workbook or zip archive", err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "/") == name })
	}
	switch {
	case has("xl/workbook.bin"):
		return nil, errUnread("an .xlsb workbook")
	case has("[Content_Types].xml"):
		return xlsxfile.Open(archive, options)
	case has("META-INF/manifest.xml"):
		return nil, errUnread("an OpenDocument file")
	}
	members := slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		return f.FileInfo().IsDir() || strings.HasPrefix(path.Base(f.Name), ".")
	})
	if len(members) != 1 {
		return nil, tabular.Malformedf(0, "it is a zip archive of %d files; unpack it first", len(members))
	}
	content, err := tabular.Unzip(members[0], options.Limits)
	if err != nil {
		return nil, err
	}
	return openText(content, options)
}
