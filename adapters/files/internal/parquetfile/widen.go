package parquetfile

import (
	"reflect"
	"slices"
	"time"

	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

func (s *shape) Widen(other tabular.Native) tabular.Native {
	if wide := s.wider(other.(*shape)); wide != nil {
		return wide
	}
	return nil
}

// wider returns a shape that holds the values of both, or nil.
func (s *shape) wider(other *shape) *shape {
	wide := *s
	switch {
	case other.isLeaf() && other.kind == tabular.UnknownKind:
	case s.isLeaf() && s.kind == tabular.UnknownKind:
		wide = *other
	case s.repeated != other.repeated || s.wrapper != other.wrapper || s.isLeaf() != other.isLeaf() || s.duration != other.duration:
		return nil
	case s.isLeaf():
		leaf := widerLeaf(s, other)
		if leaf == nil {
			return nil
		}
		wide.of, wide.codec = leaf.of, leaf.codec
	default:
		wide.children, wide.leaves = widerChildren(s, other), 0
		for _, child := range wide.children {
			if child == nil {
				return nil
			}
			wide.leaves += child.leaves
		}
	}
	wide.optional = s.optional || other.optional
	return &wide
}

// widerChildren matches them by name. One that either group lacks becomes optional.
func widerChildren(a, b *shape) (children []*shape) {
	if a.wrapper {
		return []*shape{a.children[0].wider(b.children[0])}
	}
	for _, child := range slices.Concat(a.children, b.children) {
		named := func(other *shape) bool { return other != nil && other.name == child.name }
		switch i, j := slices.IndexFunc(a.children, named), slices.IndexFunc(b.children, named); {
		case slices.ContainsFunc(children, named):
		case i >= 0 && j >= 0:
			children = append(children, a.children[i].wider(b.children[j]))
		case child.repeated:
			children = append(children, nil)
		default:
			children = append(children, new(*child))
			children[len(children)-1].optional = true
		}
	}
	return children
}

func widerLeaf(a, b *shape) *shape {
	leaf := func(node parquet.Node) *shape {
		s, _ := newShape("", node, false, 1)
		return s
	}
	unit := func(s *shape) time.Duration {
		switch l := logicalType(s.of).(type) {
		case *format.TimestampType:
			return l.Unit.Value.Duration()
		case *format.TimeType:
			return l.Unit.Value.Duration()
		}
		return 0
	}
	number := func(s *shape) bool { return s.declared == series.Int || s.declared == series.Float }
	switch {
	case parquet.EqualTypes(a.of, b.of):
		return a
	case a.declared == series.Int && b.declared == series.Int:
		return leaf(parquet.Int(64))
	case number(a) && number(b):
		return leaf(parquet.Leaf(parquet.DoubleType))
	case a.kind == tabular.DateKind && b.kind == tabular.TimestampKind:
		return b
	case a.kind == tabular.TimestampKind && b.kind == tabular.DateKind:
		return a
	case unit(a) == 0 || a.kind != b.kind || reflect.TypeOf(logicalType(a.of)) != reflect.TypeOf(logicalType(b.of)):
		return nil
	case unit(a) < unit(b):
		return a
	}
	return b
}
