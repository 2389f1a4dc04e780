package adapters

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/grids"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// OTARIAdapter maps the rows of a source frame into the domain of a target frame.
// It is safe for concurrent use. It never changes its inputs, and a fit that
// fails leaves the previous one in place. The zero value has the default settings.
//
// Faults in a frame are reported as a [*DataError], an infeasible setting as an
// [*otari.RangeError], and a solve that does not converge as an
// [*otari.NotConvergedError]. Methods that need a fit return
// [transform.ErrNotFitted] before one.
type OTARIAdapter struct {
	config Config
	fitted atomic.Pointer[fit]
}

// fit is the result of fitting.
type fit struct {
	*frames.Fit
	grids grids.Maker
}

// NewOTARIAdapter returns an adapter that has yet to be fitted.
func NewOTARIAdapter(config Config) *OTARIAdapter {
	return &OTARIAdapter{config: config.clone()}
}

func (a *OTARIAdapter) store(f *frames.Fit) *OTARIAdapter {
	a.fitted.Store(&fit{f, grids.NewMaker(f)})
	return a
}

// current returns the fit or, before one, an empty fit with the error.
func (a *OTARIAdapter) current() (*fit, error) {
	if f := a.fitted.Load(); f != nil {
		return f, nil
	}
	empty := &columns.Schema{Classes: columns.NewVocabulary(nil)}
	return &fit{Fit: &frames.Fit{Schema: empty}}, transform.ErrNotFitted
}

// open returns the fit, and a frame that is to be used with it.
func (a *OTARIAdapter) open(frame dataframe.DataFrame) (*fit, *table.Table, error) {
	f, err := a.current()
	if err != nil {
		return nil, nil, err
	}
	t, err := table.New(table.Input, frame)
	if err == nil {
		t.NAValues = f.Asked.NAValues
	}
	return f, t, err
}

// WithSpace returns an adapter that shares this one's fit, and gives frames in the given
// space. See [transform.Model.WithSpace].
func (a *OTARIAdapter) WithSpace(space transform.Space) *OTARIAdapter {
	other := NewOTARIAdapter(a.config)
	other.config.Space = space
	if f, err := a.current(); err == nil {
		maker := f.grids
		maker.Fit = frames.NewFit(f.Schema, f.Model.WithSpace(space))
		other.fitted.Store(&fit{maker.Fit, maker})
	}
	return other
}

// Features returns the names of the columns that are adapted, or nil before a fit. With
// SharedFeatures they are those of either frame.
func (a *OTARIAdapter) Features() []string {
	f, _ := a.current()
	return slices.Clone(f.Features)
}

// Levels returns those of a feature that is a category, in the order in which the Model
// numbers them. It returns nil for any other column, and before a fit.
func (a *OTARIAdapter) Levels(feature string) []string {
	if f, _ := a.current(); f.Levels[feature] != nil {
		return append([]string{}, f.Levels[feature].Names...)
	}
	return nil
}

// Classes returns the source's classes in the order in which they appear, and then any that only the target's
// labels name. It is nil if there are none.
func (a *OTARIAdapter) Classes() []string {
	f, _ := a.current()
	return slices.Clone(f.Classes.Names)
}

// Config returns the settings that the adapter was made with.
func (a *OTARIAdapter) Config() Config { return a.config.clone() }

// Model returns the fitted model over matrices, or nil before a fit. Its columns are
// the Features, and its labels number the Classes. It must not be fitted again.
func (a *OTARIAdapter) Model() *transform.Model {
	f, _ := a.current()
	return f.Model
}

// Plan returns the fitted transport plan, or nil before a fit.
func (a *OTARIAdapter) Plan() *otari.Plan { return cmp.Or(a.Model(), &transform.Model{}).Plan() }

// Report summarizes the fit.
func (a *OTARIAdapter) Report() (transform.Report, error) {
	f, err := a.current()
	if err != nil {
		return transform.Report{}, err
	}
	report, err := f.Model.Report()
	return f.Describe(report), err
}
