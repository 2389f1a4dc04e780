package codec

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
)

// Version is that of the format this release writes. A change to any list of fields
// needs a new one, and code that still reads the old.
const Version = 4

const (
	magic      = "OTARIMDL"
	headerSize = len(magic) + 16
)

// File holds the sections of a saved model. Each layer of the module adds one.
type File struct {
	Version                   int // of the format in which they are
	Model, Schema, Classifier []byte
}

func (f *File) fields(c *Codec) {
	c.Bytes(&f.Model)
	c.Bytes(&f.Schema)
	c.Bytes(&f.Classifier)
}

// Write writes the header, the sections and the checksum.
func (f File) Write(w io.Writer) error {
	body := Encode(f.fields)
	header := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64([]byte(magic), uint64(f.Version)),
		uint64(len(body)))
	for _, part := range [][]byte{header, body, checksum(header, body)} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// Reader returns a reader of what Write writes.
func (f File) Reader() io.Reader {
	var buffer bytes.Buffer
	_ = f.Write(&buffer) // A buffer takes everything.
	return &buffer
}

func checksum(header, body []byte) []byte {
	sum := sha256.New()
	sum.Write(header)
	sum.Write(body)
	return sum.Sum(nil)
}

// Read reads exactly one file. Its memory grows with the bytes that arrive, not
// with the length that the header claims.
func Read(r io.Reader) (f File, err error) {
	header, err := io.ReadAll(io.LimitReader(r, int64(headerSize)))
	switch {
	case err != nil:
		return f, err
	case !bytes.HasPrefix(header, []byte(magic)):
		return f, fmt.Errorf("%w: it does not begin as one", ErrDamaged)
	case len(header) < headerSize:
		return f, fmt.Errorf("%w: it is truncated", ErrDamaged)
	}
	version := binary.LittleEndian.Uint64(header[len(magic):])
	length := binary.LittleEndian.Uint64(header[len(magic)+8:])
	if version > Version {
		return f, fmt.Errorf("%w: its format is version %d, and this release reads up to %d",
			ErrVersion, version, Version)
	}
	length = min(length, math.MaxInt64/2)
	rest, err := io.ReadAll(io.LimitReader(r, int64(length)+sha256.Size))
	switch {
	case err != nil:
		return f, err
	case uint64(len(rest)) < length+sha256.Size:
		return f, fmt.Errorf("%w: it is truncated", ErrDamaged)
	case !bytes.Equal(rest[length:], checksum(header, rest[:length])):
		return f, fmt.Errorf("%w: its checksum does not match", ErrDamaged)
	}
	f.Version = int(version)
	err = Decode(rest[:length], f.fields)
	return f, err
}

// Capture returns the file that save writes.
func Capture(save func(io.Writer) error) (File, error) {
	var buffer bytes.Buffer
	if err := save(&buffer); err != nil {
		return File{}, err
	}
	return Read(&buffer)
}

// Open calls load on the named file, and names the file in its error.
func Open(path string, load func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	if err := load(file); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
