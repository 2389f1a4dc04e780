package record

import (
	"slices"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/rowmap"
)

// migrate gives a model of an older version the values under which today's code maps as that release did. Fields
// whose zero value does so need nothing.
func (m *Model) migrate(version int) {
	s := &m.Settings
	if version < 3 { // There was no quantile map.
		usual := s.Map.Resolve(s.Regression, false)
		m.Maps = [2]rowmap.Kind{usual, usual}
	}
	if version < 4 { // A label did not yet mean refinement.
		s.Plain = m.source.Raw.Labels != nil && !s.Refine && !s.SemiSupervised && !s.Regression
		m.source.migrate(m.coding, m.Gaps[0])
		m.target.migrate(m.coding, m.Gaps[1])
	}
}

// migrate restores what version 2 did not keep of a side, and version 3 did not add when it saved one again.
func (s *side) migrate(coding space.Coding, gaps geometry.Gaps) {
	given := s.Raw.Matrix
	if s.Domains != nil && s.Raw.Given == nil {
		s.Raw.Given = domains.Alignment{Domains: s.Domains, Coding: coding}.MoveBack(s.Raw).Matrix
		given = s.Raw.Given
	}
	if s.Raw.Filled != nil || gaps.Counts == nil {
		return
	}
	filled, dim := make([]bool, s.Raw.Len()*s.Raw.Dim()), s.Raw.Dim()
	for at, value := range given.RawMatrix().Data {
		k := at % dim
		filled[at] = gaps.Counts[k] > 0 && value == gaps.Fills[k] && !coding.At(k).Category
	}
	if slices.Contains(filled, true) {
		s.Raw.Filled = filled
	}
}
