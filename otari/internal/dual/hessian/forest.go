package hessian

import "slices"

// forest preconditions the Newton system. It keeps each point's own block and
// the coupling along the edges of a spanning forest, a matrix that factors with
// no fill. With no edges it is block Jacobi. With the heaviest edges it takes
// out the stiffness of a plan that is close to exact transport.
//
// Its nodes are the columns, then the rows.
type forest struct {
	blocks []Block
	links  []link // children before their parents
	work   []pair
	edges  []link // scratch
}

// link joins a node to its parent.
type link struct {
	child, parent    int32
	curvature, level float64
}

// factor builds the preconditioner, given what each column adds to its block.
func (f *forest) factor(bands []Band, columns []Block) {
	f.blocks, f.links = append(f.blocks[:0], columns...), f.links[:0]
	count := 0
	for b := range bands {
		count += bands[b].Edges.Len()
	}
	edges := slices.Grow(f.edges[:0], count)
	for b := range bands {
		for k, ownSpread := range bands[b].ownSpreads {
			row := bands[b].row(k)
			for e, column := range row.Column {
				edges = append(edges, link{int32(len(f.blocks)), column, row.Curvature[e], row.Level[e]})
			}
			f.blocks = append(f.blocks, Block{Spread: ownSpread})
		}
	}
	f.edges = edges
	var tree []link
	for k, kept := range heaviestForest(len(f.blocks), edges) {
		if e := edges[k]; kept {
			tree = append(tree, e)
		} else {
			f.blocks[e.child].add(e.curvature, e.level)
			f.blocks[e.parent].add(e.curvature, e.level)
		}
	}
	f.links = leavesFirst(len(f.blocks), tree)
	for _, l := range f.links {
		// Seen from the parent, the link and the child's subtree are in series.
		child := &f.blocks[l.child]
		resistance := 1/l.curvature + 1/child.Curvature
		if deviation := l.level - child.Mean; deviation != 0 {
			resistance += deviation * deviation / child.Spread
		}
		f.blocks[l.parent].add(1/resistance, l.level)
		child.add(l.curvature, l.level)
	}
}

// solve applies the preconditioner to r, which has a pair for each column.
func (f *forest) solve(dst, r []pair) {
	f.work = append(f.work[:0], r...)
	f.work = append(f.work, make([]pair, len(f.blocks)-len(r))...)
	x := f.work
	for _, l := range f.links {
		x[l.parent].Add(-l.curvature*f.blocks[l.child].Solve(x[l.child]).Along(l.level), l.level)
	}
	for k, b := range f.blocks {
		x[k] = b.Solve(x[k])
	}
	for k := len(f.links) - 1; k >= 0; k-- {
		l := f.links[k]
		var pull pair
		pull.Add(-l.curvature*x[l.parent].Along(l.level), l.level)
		pull = f.blocks[l.child].Solve(pull)
		x[l.child].Potential += pull.Potential
		x[l.child].Smoothing += pull.Smoothing
	}
	copy(dst, x)
}

// heaviestForest marks the edges of a maximum spanning forest, by Borůvka's
// method. Ties go to the earlier edge.
func heaviestForest(nodes int, edges []link) []bool {
	leader := newSets(nodes)
	kept, best, heaviest := make([]bool, len(edges)), make([]int, nodes), make([]float64, nodes)
	for merged := true; merged; {
		merged = false
		clear(heaviest)
		for k, e := range edges {
			a, b := leader[e.child], leader[e.parent]
			if a != b && e.curvature > heaviest[a] {
				best[a], heaviest[a] = k, e.curvature
			}
			if a != b && e.curvature > heaviest[b] {
				best[b], heaviest[b] = k, e.curvature
			}
		}
		for node, k := range best {
			if heaviest[node] > 0 && leader.join(edges[k].child, edges[k].parent) {
				kept[k], merged = true, true
			}
		}
		leader.flatten()
	}
	return kept
}

// leavesFirst orders and orients the links of a forest by peeling off leaves.
func leavesFirst(nodes int, tree []link) []link {
	degree := make([]int, nodes)
	remaining := make([]int, nodes) // exclusive or of a node's links: for a leaf, its link
	for k, l := range tree {
		degree[l.child]++
		degree[l.parent]++
		remaining[l.child] ^= k
		remaining[l.parent] ^= k
	}
	ordered := make([]link, 0, len(tree))
	for start := nodes - 1; start >= 0; start-- {
		for node := int32(start); degree[node] == 1; {
			k := remaining[node]
			l := tree[k]
			if l.child != node {
				l.child, l.parent = l.parent, l.child
			}
			ordered = append(ordered, l)
			degree[node]--
			degree[l.parent]--
			remaining[l.parent] ^= k
			node = l.parent
		}
	}
	return ordered
}
