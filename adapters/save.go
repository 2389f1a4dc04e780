package adapters

import (
	"errors"
	"io"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/transform"
)

// Save writes the fitted adapter: its columns, classes, settings and model, which
// holds the features of both frames. Every later release can load it.
func (a *OTARIAdapter) Save(w io.Writer) error {
	file, err := a.file()
	if err != nil {
		return err
	}
	return file.Write(w)
}

func (a *OTARIAdapter) file() (codec.File, error) {
	f, err := a.current()
	if err != nil {
		return codec.File{}, err
	}
	saved := columns.Record{Schema: *f.Schema, Grid: int(a.config.Grid)}
	saved.Asked = a.config.columns() // A fit of grids has added to it.
	file, err := codec.Capture(f.Model.Save)
	file.Schema = saved.Encode()
	return file, err
}

// SaveFile is like Save. If it fails, a file that was there stays whole.
func (a *OTARIAdapter) SaveFile(path string) error { return atomicfile.Write(path, a.Save) }

// Load reads an adapter that Save wrote. It gives exactly the results that the saved
// one did. A file that it cannot read gives an error that wraps
// [transform.ErrDamaged] or [transform.ErrVersion].
func Load(r io.Reader, options transform.LoadOptions) (*OTARIAdapter, error) {
	file, err := codec.Read(r)
	if err != nil {
		return nil, err
	}
	return loadAdapter(file, options)
}

// LoadFile is like Load, for the named file.
func LoadFile(path string, options transform.LoadOptions) (a *OTARIAdapter, err error) {
	err = codec.Open(path, func(r io.Reader) error {
		a, err = Load(r, options)
		return err
	})
	return a, err
}

func loadAdapter(file codec.File, options transform.LoadOptions) (*OTARIAdapter, error) {
	if len(file.Schema) == 0 {
		const fault = "the model was fitted on matrices and has no column names: load it with package transform"
		return nil, errors.New(fault)
	}
	model, err := transform.Load(file.Reader(), options)
	if err != nil {
		return nil, err
	}
	saved, err := columns.Decode(file, model)
	if err != nil {
		return nil, err
	}
	config := Config{Grid: GridForm(saved.Grid)}.withColumns(saved.Asked).withModel(model.Config(), saved.Classes.Names)
	return NewOTARIAdapter(config).store(frames.NewFit(&saved.Schema, model)), nil
}
