package adapters

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/grids"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Classifier wraps a golearn classifier so that it is trained for a target domain.
// It is itself a [base.Classifier], and works wherever the wrapped one did. Like
// golearn's own, it must not be fitted while it is in use.
type Classifier struct {
	learner grids.Learner
	config  Config
	target  base.FixedDataGrid
	adapter *OTARIAdapter // nil unless the learner is whole
}

var _ base.Classifier = (*Classifier)(nil)

// NewClassifier returns a classifier that adapts its training rows to the target,
// and then trains inner on them. The target needs no labels, and may be nil if the
// classifier is only to be loaded. golearn's KNN and linear models are trained in the model's space, and any
// other learner in the Config's.
func NewClassifier(inner base.Classifier, target base.FixedDataGrid, config Config) *Classifier {
	c := &Classifier{learner: grids.Learner{Inner: inner}, config: config.clone(), target: target}
	if c.learner.WantsScales() {
		c.config.Space = transform.ModelSpace
	}
	return c
}

// Adapter returns the fitted adapter, or nil before a fit.
func (c *Classifier) Adapter() *OTARIAdapter { return c.adapter }

// Fit adapts the rows of the source, and trains the wrapped classifier on them. That
// sees the features, the class and every other attribute, unless it is kept or looks like an ID, a date or free
// text, in the form that the Config's Grid chooses.
func (c *Classifier) Fit(source base.FixedDataGrid) error {
	frame, err := grids.Frame(table.Source, source)
	if err != nil {
		return err
	}
	config := c.config.withColumns(c.config.columns().ForGrid(grids.Classes(source)))
	if config.Label == "" || c.learner.Inner == nil {
		const form = "%w: a classifier needs one to wrap, and a source with one class attribute"
		return fmt.Errorf(form, otari.ErrSettings)
	}
	target, err := grids.Target(c.target, config.learnedLabel())
	if err != nil {
		return err
	}
	adapter := NewOTARIAdapter(config)
	f, t, err := adapter.reopen(adapter.FitTransform(frame, target))
	if err != nil {
		return err
	}
	c.adapter = nil
	err = c.learner.Train(f.grids, t, config.grid())
	if err == nil {
		c.adapter = adapter
	}
	return err
}

// Predict classifies rows of the target's domain. Their attributes are matched by
// name, and their classes, if they have any, are not read. They are in the target's own
// units, whatever the Config's Space.
//
// The wrapped classifier was trained for the target, so rows that are held out of the source
// will score badly. To judge it, use labeled rows of the target.
func (c *Classifier) Predict(rows base.FixedDataGrid) (base.FixedDataGrid, error) {
	if c.adapter == nil {
		return nil, transform.ErrNotFitted
	}
	frame, err := grids.Frame(table.Input, rows)
	if err != nil {
		return nil, err
	}
	f, t, err := c.adapter.reopen(c.adapter.TransformTarget(frame))
	if err != nil {
		return nil, err
	}
	return c.learner.Predict(f.grids, t, rows.AllClassAttributes())
}

func (c *Classifier) String() string { return fmt.Sprintf("OTARIClassifier(%T)", c.learner.Inner) }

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

func (c *Classifier) save(w io.Writer) error {
	if c.adapter == nil {
		return transform.ErrNotFitted
	}
	file, err := c.adapter.file()
	if err == nil {
		file.Classifier, err = c.learner.Encode()
	}
	if err != nil {
		return err
	}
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
	adapter, err := loadAdapter(file, transform.LoadOptions{Distance: c.config.Distance, Penalty: c.config.Penalty})
	if err != nil {
		return err
	}
	c.adapter = nil
	err = c.learner.Decode(file.Classifier, adapter.config.grid())
	if err == nil {
		c.adapter = adapter
	}
	return err
}
