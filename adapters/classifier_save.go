package adapters

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/transform"
)

// archiveKey names the classifier's entry in one of golearn's archives.
const archiveKey = "OTARI_MODEL"

// GetMetadata describes the classifier for golearn's archives.
func (c *Classifier) GetMetadata() base.ClassifierMetadataV1 {
	return base.ClassifierMetadataV1{FormatVersion: 1, ClassifierName: "OTARIClassifier", ClassifierVersion: "1.0"}
}

// Save writes the adapter and the wrapped classifier to a file, which [LoadFile] can
// read too. If it fails, a file that was there stays whole.
func (c *Classifier) Save(path string) error { return atomicfile.Write(path, c.save) }

// Load reads what Save wrote. The classifier must wrap one of the same kind, and its
// Config must have any Distance or Penalty that the fit had.
func (c *Classifier) Load(path string) error { return codec.Open(path, c.load) }

// SaveWithPrefix is like Save, into one of golearn's archives, which it leaves open.
func (c *Classifier) SaveWithPrefix(archive *base.ClassifierSerializer, prefix string) error {
	var data bytes.Buffer
	if err := c.save(&data); err != nil {
		return err
	}
	return archive.WriteBytesForKey(archive.Prefix(prefix, archiveKey), data.Bytes())
}

// LoadWithPrefix is like Load, from one of golearn's archives.
func (c *Classifier) LoadWithPrefix(archive *base.ClassifierDeserializer, prefix string) error {
	data, err := archive.GetBytesForKey(archive.Prefix(prefix, archiveKey))
	if err != nil {
		return err
	}
	return c.load(bytes.NewReader(data))
}

// savedClassifier is the classifier section of a file.
type savedClassifier struct {
	floats     []string
	categories [][]string // each a name and its values, the class first
	inner      []byte
}

func (s *savedClassifier) fields(c *codec.Codec) {
	c.Strings(&s.floats)
	codec.List(c, &s.categories, func(category *[]string) {
		c.Strings(category)
		c.Require(len(*category) > 0, "category")
	})
	c.Require(len(s.categories) > 0 && len(s.floats)+len(s.categories) > 1, "layout")
	c.Bytes(&s.inner)
}

func (c *Classifier) save(w io.Writer) error {
	if c.adapter == nil {
		return transform.ErrNotFitted
	}
	file, err := codec.Capture(c.adapter.Save)
	if err != nil {
		return err
	}
	s := savedClassifier{floats: c.layout.floats}
	for _, category := range append([]*category{c.layout.class}, c.layout.categories...) {
		s.categories = append(s.categories, append([]string{category.GetName()}, category.GetValues()...))
	}
	err = c.withScratchFile(func(path string) (err error) {
		if err = c.inner.Save(path); err == nil {
			s.inner, err = os.ReadFile(path)
		}
		return err
	})
	if err != nil {
		return err
	}
	file.Classifier = codec.Encode(s.fields)
	return file.Write(w)
}

func (c *Classifier) load(r io.Reader) error {
	file, err := codec.Read(r)
	if err != nil {
		return err
	}
	if len(file.Classifier) == 0 {
		return errors.New("the model holds no classifier")
	}
	var s savedClassifier
	if err := codec.Decode(file.Classifier, s.fields); err != nil {
		return err
	}
	adapter, err := Load(file.Reader(), transform.LoadOptions{Distance: c.config.Distance, Penalty: c.config.Penalty})
	if err != nil {
		return err
	}
	c.adapter = nil // A failure may leave inner half loaded.
	err = c.withScratchFile(func(path string) error {
		if err := os.WriteFile(path, s.inner, 0o600); err != nil {
			return err
		}
		return c.inner.Load(path)
	})
	if err != nil {
		return err
	}
	var categories []*category
	for _, category := range s.categories {
		categories = append(categories, newCategory(category[0], category[1:]))
	}
	c.adapter, c.layout = adapter, &layout{adapter.config.grid(), s.floats, categories[1:], categories[0], adapter.fitted.Load().shared}
	return nil
}

// withScratchFile gives the wrapped classifier a file of its own, because KNN closes
// any archive that it saves into.
func (c *Classifier) withScratchFile(use func(path string) error) error {
	dir, err := os.MkdirTemp("", "otari")
	if err != nil {
		return err
	}
	return errors.Join(c.guard(func() error { return use(filepath.Join(dir, "classifier")) }), os.RemoveAll(dir))
}
