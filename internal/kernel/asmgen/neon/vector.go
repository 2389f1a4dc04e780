package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// vector is some registers that take the same instructions. One register beside several
// serves for each of them.
type vector struct {
	size
	parts []*register
}

func of(s size, parts ...*register) vector { return vector{s, parts} }

func (v vector) part(k int) *register { return v.parts[k%len(v.parts)] }

func (o opcode) of(a, b vector) vector {
	d := vector{size: a.size}
	for k := range max(len(a.parts), len(b.parts)) {
		d.parts = append(d.parts, float())
		o.into(a.size, d.parts[k], a.part(k), b.part(k))
	}
	return d
}

// update is like of, with the result in a vector that exists.
func (o opcode) update(d, a, b vector) vector {
	for k, part := range d.parts {
		o.into(d.size, part, a.part(k), b.part(k))
	}
	return d
}

func add(a, b vector) vector      { return fadd.of(a, b) }
func subtract(a, b vector) vector { return fsub.of(a, b) }
func multiply(a, b vector) vector { return fmul.of(a, b) }

// These change and return their first operand.

func addTo(sum, a vector) vector              { return fadd.update(sum, sum, a) }
func addProduct(sum, a, b vector) vector      { return fmla.update(sum, a, b) }
func subtractProduct(sum, a, b vector) vector { return fmls.update(sum, a, b) }

// keepAbove returns v, or zero where the key is not above the bound.
func keepAbove(v, key, bound vector) vector { return and.of(v, fcmgt.of(key, bound)) }

// load reads a step of a loop, and moves the address on.
func load(s size, at *register) vector { return read(s, at, true) }

// peek is load for values that are to be stored again.
func peek(s size, at *register) vector { return read(s, at, false) }

func read(s size, at *register, advance bool) vector {
	v := of(s, float(), float())
	transferTwo("ldp", v.parts[0], v.parts[1], at, advance)
	return v
}

// store writes a vector, and moves the address on.
func store(v vector, at *register) {
	for two := range slices.Chunk(v.parts, 2) {
		transferTwo("stp", two[0], two[1], at, true)
	}
}

// accumulate adds v to the values at an address, and moves it on.
func accumulate(at *register, v vector) { store(add(peek(v.size, at), v), at) }

// loop runs the body for each step through a slice.
func loop(s size, slice string, body func()) { repeat(length(slice), 2*s.lanes(), body) }

func (s size) move() string { return map[size]string{singles: "FMOVS", doubles: "FMOVD"}[s] }

// broadcast fills a register with a parameter.
func broadcast(s size, name string) vector {
	value := float()
	plain("%s %s, %v", s.move(), address(signature.Params().Lookup(name)), value)
	return of(s, duplicateFirst(s, value))
}

// fold combines all lanes into the first of a register.
func fold(o opcode, v vector) *register {
	all := of(v.size, v.parts[0])
	for _, part := range v.parts[1:] {
		all = o.of(all, of(v.size, part))
	}
	for lanes := v.lanes(); lanes > 1; lanes /= 2 {
		all = o.pairwise().of(all, all)
	}
	return all.parts[0]
}

func returnFolded(o opcode, v vector) { plain("%s %v, %s", v.move(), fold(o, v), result()) }

func zeros(s size, count int) (sums []vector) {
	for range count {
		sums = append(sums, filled(s, 0, 2))
	}
	return sums
}

// storeSums writes the total of each to the array that is the parameter sums.
func storeSums(sums []vector) {
	at := argument("sums")
	for k, sum := range sums {
		storeFirst(sum.size, fold(fadd, sum), at, k<<sum.size)
	}
}

// pool holds all constants.
var pool []byte

// intern returns where some values are in the pool.
func intern(values any) int {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		panic(err)
	}
	for at := 0; at+len(data) <= len(pool); at += 16 {
		if slices.Equal(pool[at:at+len(data)], data) {
			return at
		}
	}
	pool = append(pool, data...)
	return len(pool) - len(data)
}

func poolData() (text string) {
	for at := 0; at < len(pool); at += 8 {
		text += fmt.Sprintf("\nDATA constants<>+%d(SB)/8, $0x%016x", at, binary.LittleEndian.Uint64(pool[at:]))
	}
	return text + fmt.Sprintf("\nGLOBL constants<>(SB), RODATA|NOPTR, $%d\n", len(pool))
}

// literal loads 16 bytes of values.
func literal(s size, values any) vector { return of(s, loadOne(poolAddress, intern(values))) }

// constant fills a register with x.
func constant(s size, x float64) vector { return filled(s, x, 1) }

// filled is constant for several registers, which may then change. Loading them spares the
// arithmetic units a copy.
func filled(s size, x float64, parts int) vector {
	var values any = [2]float64{x, x}
	if single := math.Float32bits(float32(x)); s == singles {
		values = [4]uint32{single, single, single, single}
	}
	v := vector{size: s}
	for range parts {
		v.parts = append(v.parts, literal(s, values).parts...)
	}
	return v
}

// series returns a polynomial of odd degree in r. Even and odd powers form two chains that run side by side.
func series(r vector, degree int, coefficient func(n int) float64) vector {
	term := func(n int) vector { return filled(r.size, coefficient(n), len(r.parts)) }
	squared, odd, even := multiply(r, r), constant(r.size, coefficient(degree)), constant(r.size, coefficient(degree-1))
	for n := degree - 2; n > 0; n -= 2 {
		odd, even = addProduct(term(n), odd, squared), addProduct(term(n-1), even, squared)
	}
	return addProduct(even, odd, r)
}

// scaleByPower multiplies v by 2 to the integer in the low bits of rounded.
func scaleByPower(v, rounded vector) vector {
	exponents := vector{size: v.size}
	for _, part := range rounded.parts {
		exponents.parts = append(exponents.parts, shiftLeft(v.size, part, map[size]int{singles: 23, doubles: 52}[v.size]))
	}
	return iadd.of(v, exponents)
}
