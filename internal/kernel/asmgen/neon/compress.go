package main

// These loops keep chosen elements. They store whole registers, of which only the front counts.
// That stays in bounds because the output never runs ahead of the input.

// choice describes a set of four lanes.
type choice struct {
	Lanes        [4]int32
	Count, Front int32 // of all four, and of the first two
	_            [2]int32
}

// compressor appends the positions of chosen lanes to a slice of int32.
type compressor struct {
	slice            string
	table, positions *register
	first, step      vector
}

func newCompressor(slice string) compressor {
	var table [16]choice
	for mask := range table {
		for lane := range int32(4) {
			if c := &table[mask]; mask>>lane&1 == 1 {
				c.Lanes[c.Count], c.Count, c.Front = lane, c.Count+1, c.Front+1-lane/2
			}
		}
	}
	return compressor{slice, compute("ADD $%d, %v, %v", intern(table), poolAddress), start(slice), constant(singles, 0), literal(singles, [4]int32{4, 4, 4, 4})}
}

// bitsOf returns a bit for each 32-bit lane of a mask that is set.
func bitsOf(mask vector) *register {
	bits := and.of(of(singles, mask.parts[0]), literal(singles, [4]int32{1, 2, 4, 8}))
	if len(mask.parts) == 2 {
		bits = iadd.of(bits, and.of(of(singles, mask.parts[1]), literal(singles, [4]int32{16, 32, 64, 128})))
	}
	return compute("FMOVS %v, %v", sumSingleIntegers(bits.parts[0]))
}

// keep appends the lanes that four bits choose, and returns their number and their choice.
func (c compressor) keep(bits *register) (count, row *register) {
	row = compute("ADD %v<<5, %v, %v", bits, c.table)
	storeOne(iadd.of(c.first, of(singles, loadOne(row, 0))).parts[0], c.positions)
	iadd.update(c.first, c.first, c.step)
	count = compute("MOVWU 16(%v), %v", row)
	plain("ADD %v<<2, %v", count, c.positions)
	return count, row
}

// keepDoubles is keep for a mask of four 64-bit lanes.
func (c compressor) keepDoubles(mask vector) (count, row *register) {
	return c.keep(bitsOf(uzp1.of(of(singles, mask.parts[0]), of(singles, mask.parts[1]))))
}

func (c compressor) returnCount() {
	plain("MOVD %v, %s", compute("LSR $2, %v, %v", compute("SUB %v, %v, %v", start(c.slice), c.positions)), result())
}

func selectEntries() {
	c, reduced, smoothing := newCompressor("column"), start("reduced"), start("smoothing")
	kept, level, bound := []*register{start("keptReduced"), start("keptSmoothing")}, broadcast(doubles, "level"), broadcast(doubles, "bound")
	loop(doubles, "reduced", func() {
		r, s := peek(doubles, reduced), load(doubles, smoothing)
		mask := fcmge.of(bound, addProduct(load(doubles, reduced), s, level))
		count, row := c.keepDoubles(mask)
		front := compute("MOVWU 20(%v), %v", row)
		for k, v := range []vector{r, s} {
			// In each register the second lane takes the place of a first that is not chosen.
			packed := bitwise.update(zip2.of(v, v), v, mask)
			storeOne(packed.parts[0], kept[k])
			storeOne(packed.parts[1], compute("ADD %v<<3, %v, %v", front, kept[k]))
			plain("ADD %v<<3, %v", count, kept[k])
		}
	})
	c.returnCount()
}

func heavy() {
	c, mass, curvature, threshold := newCompressor("dst"), start("mass"), start("curvature"), start("threshold")
	perMass, perCurvature := broadcast(doubles, "perMass"), broadcast(doubles, "perCurvature")
	loop(doubles, "mass", func() {
		share := fmaxnm.of(multiply(load(doubles, mass), perMass), multiply(load(doubles, curvature), perCurvature))
		c.keepDoubles(fcmge.of(share, load(doubles, threshold)))
	})
	c.returnCount()
}

func above() {
	c, powers, threshold, scale := newCompressor("dst"), start("powers"), start("threshold"), broadcast(singles, "scale")
	loop(singles, "powers", func() {
		bits := bitsOf(fcmge.of(multiply(load(singles, powers), scale), load(singles, threshold)))
		c.keep(compute("AND $15, %v, %v", bits))
		c.keep(compute("LSR $4, %v, %v", bits))
	})
	c.returnCount()
}
