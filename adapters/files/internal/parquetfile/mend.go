package parquetfile

import (
	"bufio"
	"bytes"
	"cmp"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// mended is a file with some of its column chunks rewritten, which follow its end.
type mended struct {
	*io.SectionReader
	added []byte
}

func (m *mended) ReadAt(p []byte, offset int64) (int, error) {
	if offset >= m.Size() {
		return bytes.NewReader(m.added).ReadAt(p, offset-m.Size())
	}
	return m.SectionReader.ReadAt(p, offset)
}

// mendEmptyPages works around parquet-go, which decompresses a page of the second version even if all its values are
// null and it has no data. Spark writes such pages. Any fault is left for the reading of rows to find.
func (m *mended) mendEmptyPages(file *format.FileMetaData) {
	for _, group := range file.RowGroups {
		for k := range group.Columns {
			chunk := &group.Columns[k].MetaData
			start := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
			if chunk.Codec == format.Uncompressed || start < 0 || chunk.TotalCompressedSize > m.Size()-start || int64(len(m.added)) > 2*m.Size() {
				continue
			}
			if pages := withEmptyPagesPlain(io.NewSectionReader(m.SectionReader, start, chunk.TotalCompressedSize)); pages != nil {
				chunk.DictionaryPageOffset, chunk.DataPageOffset, chunk.TotalCompressedSize = 0, m.Size()+int64(len(m.added)), int64(len(pages))
				m.added = append(m.added, pages...)
			}
		}
	}
}

// withEmptyPagesPlain returns a chunk whose empty pages are marked as not compressed, or nil if it has none.
func withEmptyPagesPlain(chunk *io.SectionReader) (pages []byte) {
	var (
		protocol   thrift.CompactProtocol
		at, copied int64
	)
	for at < chunk.Size() {
		var header format.PageHeader
		rest := io.NewSectionReader(chunk, at, chunk.Size()-at)
		buffered := bufio.NewReaderSize(rest, 256)
		if thrift.NewDecoder(protocol.NewReader(buffered)).Decode(&header) != nil || header.CompressedPageSize < 0 || header.Type == format.DataPage {
			return nil
		}
		read, _ := rest.Seek(0, io.SeekCurrent)
		body, second := at+read-int64(buffered.Buffered()), &header.DataPageHeaderV2.V
		if header.Type == format.DataPageV2 && header.CompressedPageSize == second.DefinitionLevelsByteLength+second.RepetitionLevelsByteLength {
			second.IsCompressed = thrift.New(false)
			before, _ := io.ReadAll(io.NewSectionReader(chunk, copied, at-copied))
			encoded, _ := thrift.Marshal(&protocol, &header)
			pages, copied = append(append(pages, before...), encoded...), body
		}
		at = body + int64(header.CompressedPageSize)
	}
	if pages == nil {
		return nil
	}
	after, _ := io.ReadAll(io.NewSectionReader(chunk, copied, chunk.Size()-copied))
	return append(pages, after...)
}
