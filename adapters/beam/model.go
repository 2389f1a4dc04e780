package otaribeam

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/beam/internal/storage"
	"github.com/go-otari/otari/transform"
)

func init() {
	register.Function2x2(readModel)
	register.DoFn2x1[context.Context, []byte, error](&saveFn{})
}

// LoadModel returns a model that "otari fit", an adapter or SaveModel saved, in the
// form that [Fit] returns one.
func LoadModel(s beam.Scope, path string) beam.PCollection {
	s = s.Scope("otari.LoadModel")
	return beam.ParDo(s, readModel, beam.Create(s, path))
}

func readModel(ctx context.Context, path string) (model []byte, err error) {
	err = storage.Read(ctx, path, func(r io.Reader) (err error) {
		model, err = io.ReadAll(r)
		return err
	})
	return model, err
}

// SaveModel writes a model to a file, which "otari transform" can also use.
func SaveModel(s beam.Scope, path string, model beam.PCollection) {
	beam.ParDo0(s.Scope("otari.SaveModel"), &saveFn{Path: path}, model)
}

type saveFn struct{ Path string }

func (fn *saveFn) ProcessElement(ctx context.Context, model []byte) error {
	return storage.Replace(ctx, fn.Path, func(w io.Writer) error {
		_, err := w.Write(model)
		return err
	})
}

// decoders holds a function for each model that this process has met, by its digest.
var decoders sync.Map

// decode returns the adapter that all of a worker's bundles share.
func decode(ctx context.Context, model []byte) (*adapters.OTARIAdapter, error) {
	decoder, _ := decoders.LoadOrStore(sha256.Sum256(model), sync.OnceValues(func() (*adapters.OTARIAdapter, error) {
		beam.NewCounter("otari.transform", "models decoded").Inc(ctx, 1)
		return adapters.Load(bytes.NewReader(model), transform.LoadOptions{})
	}))
	return decoder.(func() (*adapters.OTARIAdapter, error))()
}
