package parquetfile

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/go-otari/otari/adapters/files/internal/jsonfile"
	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// shape is the type of a Parquet column, or of a part of a nested one. It takes nested
// values to JSON and back.
type shape struct {
	name               string
	optional, repeated bool
	of                 parquet.Type
	children           []*shape
	// wrapper is true for the groups that only serve to make a list or a map of their one child.
	wrapper  bool
	leaves   int
	duration time.Duration // the unit of a leaf that Arrow has as one, or 0
	codec                  // of a leaf
}

var errTooDeep = errors.New("too deep")

func newShape(name string, node parquet.Node, binary bool, depth int) (*shape, error) {
	s := &shape{name: name, optional: node.Optional(), repeated: node.Repeated(), of: node.Type()}
	if depth > tabular.Deepest {
		return nil, errTooDeep
	}
	if node.Leaf() {
		s.leaves, s.codec = 1, newCodec(s.of, binary)
		return s, nil
	}
	for _, f := range node.Fields() {
		child, err := newShape(f.Name(), f, true, depth+1)
		if err != nil {
			return nil, err
		}
		s.children, s.leaves = append(s.children, child), s.leaves+child.leaves
	}
	switch logicalType(s.of).(type) {
	case *format.ListType, *format.MapType:
		if s.wrapper = len(s.children) == 1 && s.children[0].repeated; s.wrapper {
			s.children[0].wrapper = len(s.children[0].children) == 1
		}
	}
	return s, nil
}

func (s *shape) isLeaf() bool { return s.format != nil }

// element returns the leaf of a plain list, and the level at which the list has an entry. For other shapes it returns nil.
func (s *shape) element() (leaf *shape, entry int) {
	for level := 0; ; s = s.children[0] {
		if s.optional || s.repeated {
			level++
		}
		if s.repeated && entry > 0 {
			return nil, 0
		} else if s.repeated {
			entry = level
		}
		if s.isLeaf() && entry > 0 {
			return s, entry
		} else if !s.wrapper {
			return nil, 0
		}
	}
}

// orderedGroup keeps its columns in order, where parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
	of     parquet.Type
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }
func (g orderedGroup) Type() parquet.Type      { return g.of }

// node returns the shape as a writer takes it.
func (s *shape) node() (node parquet.Node) {
	if s.isLeaf() {
		node = parquet.Leaf(s.of)
	} else {
		group := orderedGroup{Group: parquet.Group{}, of: s.of}
		for _, child := range s.usualChildren() {
			group.Group[child.name] = child.node()
			group.fields = append(group.fields, parquet.Group{child.name: group.Group[child.name]}.Fields()[0])
		}
		node = group
	}
	switch {
	case s.optional:
		return parquet.Optional(node)
	case s.repeated:
		return parquet.Repeated(node)
	}
	return node
}

// usualChildren gives the parts of a map the names that writers insist on. Files have others too.
func (s *shape) usualChildren() []*shape {
	if _, isMap := logicalType(s.of).(*format.MapType); !isMap || !s.wrapper || len(s.children[0].children) != 2 {
		return s.children
	}
	entry, key, value := *s.children[0], *s.children[0].children[0], *s.children[0].children[1]
	entry.name, key.name, value.name, entry.children = "key_value", "key", "value", []*shape{&key, &value}
	return []*shape{&entry}
}

// levels are the definition and repetition levels of a place in a shape.
type levels struct{ defined, repeated int }

// appendJSON appends one value, given the entries that it has in each leaf.
func (s *shape) appendJSON(text []byte, leaves [][]parquet.Value, at levels) []byte {
	if !s.optional && !s.repeated {
		return s.appendPresent(text, leaves, at)
	}
	at.defined++
	present := len(leaves) > 0 && leaves[0][0].DefinitionLevel() >= at.defined
	switch {
	case s.optional && present:
		return s.appendPresent(text, leaves, at)
	case s.optional:
		return append(text, "null"...)
	}
	at.repeated++
	text = append(text, '[')
	for item, first := make([][]parquet.Value, len(leaves)), true; present && len(leaves[0]) > 0; first = false {
		for k, values := range leaves {
			end := 1
			for end < len(values) && values[end].RepetitionLevel() > at.repeated {
				end++
			}
			item[k], leaves[k] = values[:end], values[end:]
		}
		if !first {
			text = append(text, ',')
		}
		text = s.appendPresent(text, item, at)
	}
	return append(text, ']')
}

func (s *shape) appendPresent(text []byte, leaves [][]parquet.Value, at levels) []byte {
	switch {
	case s.isLeaf():
		value := s.format(leaves[0][0])
		if jsonfile.IsLiteral(value, s.kind) {
			return append(text, value...)
		}
		return jsonfile.AppendString(text, value)
	case s.wrapper:
		return s.children[0].appendJSON(text, leaves, at)
	}
	text = append(text, '{')
	for k, child := range s.children {
		if k > 0 {
			text = append(text, ',')
		}
		text = child.appendJSON(append(jsonfile.AppendString(text, child.name), ':'), leaves[:child.leaves], at)
		leaves = leaves[child.leaves:]
	}
	return append(text, '}')
}

// decodeJSON returns a value as shred takes it.
func decodeJSON(text string) (value any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&value)
	return value, err
}

// shred appends the entries of a value to its leaves. The first entry of each has the
// repetition level first.
func (s *shape) shred(leaves [][]parquet.Value, value any, first int, at levels) error {
	list, isList := value.([]any)
	switch {
	case value == nil && s.optional, s.repeated && isList && len(list) == 0:
		for k := range leaves {
			leaves[k] = append(leaves[k], parquet.NullValue().Level(first, at.defined, 0))
		}
		return nil
	case s.optional:
		at.defined++
	case s.repeated && !isList:
		return errValue
	case s.repeated:
		at = levels{at.defined + 1, at.repeated + 1}
		for _, item := range list {
			if err := s.shredPresent(leaves, item, first, at); err != nil {
				return err
			}
			first = at.repeated
		}
		return nil
	}
	return s.shredPresent(leaves, value, first, at)
}

func (s *shape) shredPresent(leaves [][]parquet.Value, value any, first int, at levels) (err error) {
	if s.wrapper {
		return s.children[0].shred(leaves, value, first, at)
	}
	if object, ok := value.(map[string]any); ok && !s.isLeaf() {
		for _, child := range s.children {
			if err := child.shred(leaves[:child.leaves], object[child.name], first, at); err != nil {
				return err
			}
			leaves = leaves[child.leaves:]
		}
		return nil
	}
	if !s.isLeaf() {
		return errValue
	}
	var entry parquet.Value
	switch value := value.(type) {
	case string:
		entry, err = s.parse(value)
	case json.Number:
		entry, err = s.parse(value.String())
	case bool:
		entry, err = s.parse(strconv.FormatBool(value))
	case float64:
		entry = parquet.DoubleValue(value)
	default:
		return errValue
	}
	leaves[0] = append(leaves[0], entry.Level(first, at.defined, 0))
	return err
}
