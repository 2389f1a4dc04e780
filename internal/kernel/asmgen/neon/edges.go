package main

// nextColumn loads an int32 that is not negative, and moves the address on.
func nextColumn(columns *register) *register { return compute("MOVWU.P 4(%v), %v", columns) }

// nextElement returns the address of the next column's element, which has 2^shift bytes.
func nextElement(elements, columns *register, shift int) *register {
	return compute("ADD %v<<%d, %v, %v", nextColumn(columns), shift, elements)
}

// interleave returns each of four lanes of a beside that of b.
func interleave(a, b vector) []*register {
	even, odd := zip1.of(a, b), zip2.of(a, b)
	return []*register{even.parts[0], odd.parts[0], even.parts[1], odd.parts[1]}
}

// scatter transposes four entries into four Totals and adds each to its column.
func scatter() {
	totals, column, level, mass, penalty, curvature := argument("totals"), start("column"), start("level"), start("mass"), start("penalty"), start("curvature")
	potential, smoothing := broadcast(doubles, "potential"), broadcast(doubles, "smoothing")
	loop(doubles, "column", func() {
		u, w := load(doubles, level), load(doubles, curvature)
		wu := multiply(w, u)
		change := subtractProduct(multiply(w, potential), wu, smoothing)
		front, back := interleave(add(load(doubles, mass), change), addProduct(load(doubles, penalty), u, change)), interleave(w, wu)
		for lane := range front {
			at := nextElement(totals, column, 5)
			sum := add(peek(doubles, at), of(doubles, front[lane], back[lane]))
			transferTwo("stp", sum.parts[0], sum.parts[1], at, false)
		}
	})
}

func pull() {
	moves, x, column, curvature, level := start("moves"), argument("x"), start("column"), start("curvature"), start("level")
	mean, sums := broadcast(doubles, "mean"), zeros(doubles, 2)
	loop(doubles, "moves", func() {
		var pairs []*register
		for range 4 {
			pairs = append(pairs, loadOne(nextElement(x, column, 4), 0))
		}
		even, odd, u := of(doubles, pairs[0], pairs[2]), of(doubles, pairs[1], pairs[3]), load(doubles, level)
		move := subtractProduct(zip1.of(even, odd), u, zip2.of(even, odd))
		store(move, moves)
		force := multiply(move, load(doubles, curvature))
		addTo(sums[0], force)
		addProduct(sums[1], force, subtract(u, mean))
	})
	storeSums(sums)
}

func push() {
	dst, moves, column, curvature, level := argument("dst"), start("moves"), start("column"), start("curvature"), start("level")
	potential, smoothing, mean, zero := broadcast(doubles, "potential"), broadcast(doubles, "smoothing"), broadcast(doubles, "mean"), constant(doubles, 0)
	loop(doubles, "moves", func() {
		u := load(doubles, level)
		amount := multiply(subtractProduct(add(load(doubles, moves), potential), subtract(u, mean), smoothing), load(doubles, curvature))
		for _, change := range interleave(amount, subtract(zero, multiply(amount, u))) {
			at := nextElement(dst, column, 4)
			storeOne(add(of(doubles, loadOne(at, 0)), of(doubles, change)).parts[0], at)
		}
	})
}
