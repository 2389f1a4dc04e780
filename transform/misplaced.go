package transform

import (
	"errors"
	"slices"

	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/points"
)

// The causes of errors about points that were given to the map of the other side.
var (
	ErrTargetRows = wording.Advise(errors.New("these are the fitted target's rows, which are not mapped forward"),
		wording.MapBack)
	ErrSourceRows = wording.Advise(errors.New("these are the fitted source's rows, which are not mapped back"),
		wording.MapForward)
)

// checkSide refuses points, as they were given, that are plainly the fitted ones of the other side. Its map would
// make nonsense of them.
func (f *fitted) checkSide(p points.Set, s Side) error {
	const least = 5 // points; fewer cannot be plain, and a service need not wait for the search
	if p.Len() < least || !f.copies[s]().Misplaced(f.comparable(p)) {
		return nil
	}
	return p.Fault(-1, -1, map[Side]error{SourceSide: ErrTargetRows, TargetSide: ErrSourceRows}[s])
}

// given returns a side's fitted points as checkSide compares them.
func (f *fitted) given(s Side) points.Set {
	given := f.unaligned(s)
	return f.comparable(given.With(given.Observed()))
}

func (f *fitted) comparable(p points.Set) points.Set {
	return p.Comparable(slices.Concat(f.source().Lacking, f.target().Lacking))
}
