package main

import "github.com/go-otari/otari/internal/kernel/asmgen/spec"

// These take the next coordinate of a row from x. They work a register at a time, since a tile
// leaves few to spare.

func addProducts(sum vector, x *register, y vector) {
	value := loadDouble(x)
	for k, part := range sum.parts {
		addMultiple(part, y.parts[k], value)
	}
}

func addSquaredDistances(sum vector, x *register, y vector) {
	value := of(y.size, loadEverywhere(y.size, x))
	for k, part := range sum.parts {
		difference := subtract(value, of(y.size, y.parts[k]))
		addProduct(of(y.size, part), difference, difference)
	}
}

func addAbsoluteDistances(sum vector, x *register, y vector) {
	value := of(y.size, loadEverywhere(y.size, x))
	for k, part := range sum.parts {
		addTo(of(y.size, part), fabd.of(value, of(y.size, y.parts[k])))
	}
}

// loadFour is load for two steps.
func loadFour(s size, at *register) vector {
	return of(s, append(load(s, at).parts, load(s, at).parts...)...)
}

// rowStarts returns the addresses of some rows, which are a stride of values apart.
func rowStarts(first, stride *register, s size, rows int) []*register {
	starts := []*register{first}
	for r := 1; r < rows; r++ {
		starts = append(starts, compute("ADD %v<<%d, %v, %v", stride, int(s), starts[r-1]))
	}
	return starts
}

func tileOfZeros(s size, rows, parts int) (sums []vector) {
	for range rows {
		sums = append(sums, filled(s, 0, parts))
	}
	return sums
}

// tile accumulates six rows of x against a panel that is four registers wide.
func tile(accumulate func(sum vector, x *register, y vector)) {
	x, panel := rowStarts(start("x"), argument("xStride"), doubles, spec.TileRows), start("panel")
	sums := tileOfZeros(doubles, spec.TileRows, 4)
	repeat(argument("steps"), 1, func() {
		y := loadFour(doubles, panel)
		for r, sum := range sums {
			accumulate(sum, x[r], y)
		}
	})
	for r, dst := range rowStarts(start("dst"), argument("dstStride"), doubles, spec.TileRows) {
		store(sums[r], dst)
	}
}

// addPairs takes two int16 coordinates of each row and point.
func addPairs(sums []vector, x []*register, panel *register) {
	coordinates := []vector{{size: halves}, {size: halves}}
	for range 2 {
		pairs := load(halves, panel)
		for c, unzip := range []opcode{uzp1, uzp2} {
			coordinates[c].parts = append(coordinates[c].parts, unzip.of(of(halves, pairs.parts[0]), of(halves, pairs.parts[1])).parts...)
		}
	}
	for _, y := range coordinates {
		for r, sum := range sums {
			for k, difference := range isub.of(of(halves, loadEverywhere(halves, x[r])), y).parts {
				addSquares(sum.parts[2*k], sum.parts[2*k+1], difference)
			}
		}
	}
}

// addQuads takes four coordinates that are bytes.
func addQuads(sums []vector, x []*register, panel *register) {
	y := loadFour(bytes, panel)
	for r, sum := range sums {
		quad := of(bytes, loadEverywhere(singles, x[r]))
		for k, part := range sum.parts {
			addByteSquares(part, uabd.of(quad, of(bytes, y.parts[k])).parts[0])
		}
	}
}

// wholeTile is tile for squared distances of whole numbers, of which a step takes 32 bits.
func wholeTile(step func(sums []vector, x []*register, panel *register)) {
	x, panel := rowStarts(start("x"), argument("xStride"), singles, spec.TileRows), start("panel")
	sums := tileOfZeros(singles, spec.TileRows, 4)
	repeat(argument("steps"), 1, func() { step(sums, x, panel) })
	for r, dst := range rowStarts(start("dst"), argument("dstStride"), doubles, spec.TileRows) {
		for _, part := range sums[r].parts {
			low, high := toDoubles(part)
			store(of(doubles, low, high), dst)
		}
	}
}

// chosen takes the squared distances from some rows to four scattered points at a time.
func chosen(rows int) {
	dim, y, columns := argument("dim"), start("y"), start("columns")
	dst, stride := rowStarts(start("dst"), argument("dstStride"), doubles, rows), compute("LSL $3, %v, %v", dim)
	loop(doubles, "columns", func() {
		var points []*register
		for range 4 {
			points = append(points, compute("MADD %v, %v, %v, %v", stride, y, nextColumn(columns)))
		}
		x, sums := rowStarts(start("x"), dim, doubles, rows), zeros(doubles, rows)
		repeat(compute("MOVD %v, %v", dim), 1, func() {
			coordinate := of(doubles, loadApart(points[0], points[1]), loadApart(points[2], points[3]))
			for r, sum := range sums {
				addSquaredDistances(sum, x[r], coordinate)
			}
		})
		for r, sum := range sums {
			store(sum, dst[r])
		}
	})
}

// screen tests six rows against a unit of 16 points at a time.
func screen() {
	dim, units, marks, least, stride := argument("dim"), start("units"), start("marks"), start("least"), argument("stride")
	x, packed, reaches := start("x"), start("packed"), start("reaches")
	starts := compute("MADD %v, %v, %v, %v", dim, x, compute("MOVD $%d, %v", 4*spec.TileRows))
	repeat(length("units"), 1, func() {
		unit, own := compute("LSL $6, %v, %v", nextColumn(units)), compute("MOVD %v, %v", starts)
		panel, coordinates := compute("MADD %v, %v, %v, %v", dim, packed, unit), compute("MOVD %v, %v", x)
		var sums []vector
		for range spec.TileRows {
			first := loadEverywhere(singles, own)
			sums = append(sums, of(singles, first, duplicateFirst(singles, first), duplicateFirst(singles, first), duplicateFirst(singles, first)))
		}
		repeat(compute("MOVD %v, %v", dim), 1, func() {
			points := loadFour(singles, panel)
			for _, sum := range sums {
				addSquaredDistances(sum, coordinates, points)
			}
		})
		reach := loadFour(singles, compute("ADD %v, %v, %v", unit, reaches))
		for r, at := range rowStarts(marks, stride, doubles, spec.TileRows) {
			if storeFirst(halves, signs(fsub.update(sums[r], sums[r], reach)), at, 0); r > 0 {
				fminnm.update(sums[0], sums[0], sums[r])
			}
		}
		lowest := fminnm.of(of(singles, fold(fminnm, sums[0])), of(singles, loadEverywhere(singles, compute("MOVD %v, %v", least))))
		storeFirst(singles, lowest.parts[0], least, 0)
		plain("ADD $4, %v", least)
		plain("ADD $2, %v", marks)
	})
}

// signs packs those of 16 float32 values into the first bits of a register.
func signs(v vector) *register {
	tops := uzp2.of(of(halves, v.parts[0], v.parts[2]), of(halves, v.parts[1], v.parts[3]))
	all := uzp2.of(of(bytes, tops.parts[0]), of(bytes, tops.parts[1]))
	all = and.of(cmgt.of(constant(bytes, 0), all), literal(bytes, [16]byte{1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128}))
	for range 3 {
		all = addp.of(all, all)
	}
	return all.parts[0]
}

func inner() {
	x, y, sum := start("x"), start("y"), filled(doubles, 0, 8)
	repeat(length("x"), 16, func() {
		for k := 0; k < len(sum.parts); k += 2 {
			addProduct(of(doubles, sum.parts[k:k+2]...), load(doubles, x), load(doubles, y))
		}
	})
	returnFolded(fadd, sum)
}
