package simplex

// amount is a mass in whole units, plus a multiple of an infinitesimal. Each row
// supplies one infinitesimal more than its weight, and the last column takes them
// all. No tree then has an arc without flow, so every pivot lowers the cost and
// ties cannot make the method cycle.
type amount struct{ units, tiny int64 }

func (a amount) plus(b amount) amount  { return amount{a.units + b.units, a.tiny + b.tiny} }
func (a amount) minus(b amount) amount { return amount{a.units - b.units, a.tiny - b.tiny} }
func (a amount) less(b amount) bool {
	return a.units < b.units || a.units == b.units && a.tiny < b.tiny
}

const none = -1

// node is a row or a column, and the arc to its parent.
type node struct {
	parent, child, next, previous int32 // child is the first; next and previous are siblings
	size                          int32 // of the subtree
	cost                          float64
	flow                          amount
}

// tree is a basis: a spanning tree on the rows, which come first, and the columns.
type tree struct {
	rows  int32
	nodes []node
	// A potential is high + low, so that a large cost on the way from the root
	// does not blur the small ones beyond it.
	high, low []float64
}

func newTree(rows, columns int) *tree {
	t := &tree{rows: int32(rows), nodes: make([]node, rows+columns), high: make([]float64, rows+columns), low: make([]float64, rows+columns)}
	for k := range t.nodes {
		t.nodes[k] = node{parent: none, child: none, next: none, previous: none, size: 1}
	}
	return t
}

// reducedCost returns what a unit of flow along an arc would add to the cost.
func (t *tree) reducedCost(a arc) float64 {
	return (a.cost - (t.high[a.row] + t.high[a.column])) - t.low[a.column] - t.low[a.row]
}

func (t *tree) attach(k, parent int32, cost float64, flow amount) {
	n, p := &t.nodes[k], &t.nodes[parent]
	n.parent, n.next, n.previous, n.cost, n.flow = parent, p.child, none, cost, flow
	if p.child != none {
		t.nodes[p.child].previous = k
	}
	p.child = k
}

func (t *tree) detach(k int32) {
	n := &t.nodes[k]
	if n.previous != none {
		t.nodes[n.previous].next = n.next
	} else {
		t.nodes[n.parent].child = n.next
	}
	if n.next != none {
		t.nodes[n.next].previous = n.previous
	}
}

// refresh recomputes the potentials of a subtree, in preorder.
func (t *tree) refresh(top int32) {
	for k := top; ; {
		n := &t.nodes[k]
		if n.parent != none {
			// Knuth's two-sum recovers what the subtraction rounds away.
			other := t.high[n.parent]
			high := n.cost - other
			part := n.cost - high
			t.high[k], t.low[k] = high, ((n.cost-(high+part))+(part-other))-t.low[n.parent]
		}
		if n.child != none {
			k = n.child
			continue
		}
		for k != top && t.nodes[k].next == none {
			k = t.nodes[k].parent
		}
		if k == top {
			return
		}
		k = t.nodes[k].next
	}
}

// pivot sends as much as it can around the cycle that the arc closes, and swaps
// the arc for the one that this empties.
func (t *tree) pivot(entering arc) {
	// Flow falls on the arcs above rows on the row's side of the cycle, and above
	// columns on the column's side.
	leaving, onRowSide := int32(none), false
	t.walk(entering, func(k int32, rowSide bool) {
		if rowSide == (k < t.rows) && (leaving == none || t.nodes[k].flow.less(t.nodes[leaving].flow)) {
			leaving, onRowSide = k, rowSide
		}
	})
	moved := t.nodes[leaving].flow
	ancestor := t.walk(entering, func(k int32, rowSide bool) {
		if n := &t.nodes[k]; rowSide == (k < t.rows) {
			n.flow = n.flow.minus(moved)
		} else {
			n.flow = n.flow.plus(moved)
		}
	})

	top, parent := entering.column, entering.row
	if onRowSide {
		top, parent = parent, top
	}
	cut := t.nodes[leaving].size
	t.resize(t.nodes[leaving].parent, ancestor, -cut)
	t.resize(parent, ancestor, cut)
	t.detach(leaving)
	t.nodes[leaving].parent = none
	t.makeRoot(top)
	// Potentials are relative, so the smaller part hangs from the larger and is refreshed.
	if whole := int32(len(t.nodes)); 2*cut > whole {
		t.resize(parent, none, -cut)
		t.makeRoot(parent)
		t.nodes[top].size = whole
		top, parent = parent, top
	}
	t.attach(top, parent, entering.cost, moved)
	t.refresh(top)
}

// resize changes the sizes from k up to, but not including, end.
func (t *tree) resize(k, end, change int32) {
	for ; k != end; k = t.nodes[k].parent {
		t.nodes[k].size += change
	}
}

// makeRoot turns over the path from k to its root.
func (t *tree) makeRoot(k int32) {
	parent := t.nodes[k].parent
	if parent == none {
		return
	}
	t.makeRoot(parent)
	t.detach(k)
	n, p := &t.nodes[k], &t.nodes[parent]
	n.parent, n.size, p.size = none, p.size, p.size-n.size
	t.attach(parent, k, n.cost, n.flow)
}

// walk visits the nodes on the paths from an arc's ends up to, but not including,
// their common ancestor, which it returns.
func (t *tree) walk(a arc, visit func(k int32, rowSide bool)) (ancestor int32) {
	row, column := a.row, a.column
	for row != column {
		if t.nodes[row].size < t.nodes[column].size {
			visit(row, true)
			row = t.nodes[row].parent
		} else {
			visit(column, false)
			column = t.nodes[column].parent
		}
	}
	return row
}
