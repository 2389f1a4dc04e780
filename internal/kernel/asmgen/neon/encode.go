package main

import (
	"fmt"
	"strconv"
	"strings"
)

// size is that of a lane, as the logarithm of its bytes.
type size uint32

const (
	bytes size = iota
	halves
	singles
	doubles
)

func (s size) lanes() int { return 16 >> s }

// String gives the arrangement of a whole register.
func (s size) String() string { return fmt.Sprint(s.lanes(), s.letter()) }

func (s size) letter() string { return "bhsd"[s : s+1] }

// Where an instruction's registers go in its word, in the order of its operands.
var (
	usual = []int{0, 5, 16}
	pair  = []int{0, 10, 5}
)

// word adds an instruction by its bits. Its comment is the text as LLVM prints it, with the
// registers' numbers in place of the dollar signs.
func word(bits uint32, places []int, text string, operands ...*register) {
	emit(func() string {
		bits, text := bits, text
		for k, r := range operands {
			bits, text = bits|uint32(r.number)<<places[k], strings.Replace(text, "$", strconv.Itoa(r.number), 1)
		}
		return fmt.Sprintf("\tWORD $0x%08x // %s", bits, text)
	}, operands...)
}

// opcode is an instruction on three registers of one arrangement.
type opcode struct {
	name string
	bits uint32
	// sized masks the bits of the size that the word has. Without any, it works on bytes.
	sized size
}

var (
	fadd    = opcode{"fadd", 0x4e20d400, 1}
	fsub    = opcode{"fsub", 0x4ea0d400, 1}
	fmul    = opcode{"fmul", 0x6e20dc00, 1}
	fdiv    = opcode{"fdiv", 0x6e20fc00, 1}
	fmla    = opcode{"fmla", 0x4e20cc00, 1}
	fmls    = opcode{"fmls", 0x4ea0cc00, 1}
	frecps  = opcode{"frecps", 0x4e20fc00, 1} // 2 − ab
	fabd    = opcode{"fabd", 0x6ea0d400, 1}
	fcmge   = opcode{"fcmge", 0x6e20e400, 1}
	fcmgt   = opcode{"fcmgt", 0x6ea0e400, 1}
	fmaxnm  = opcode{"fmaxnm", 0x4e20c400, 1} // These pass over a NaN.
	fminnm  = opcode{"fminnm", 0x4ea0c400, 1}
	iadd    = opcode{"add", 0x4e208400, 3}
	isub    = opcode{"sub", 0x6e208400, 3}
	uabd    = opcode{"uabd", 0x6e207400, 3}
	addp    = opcode{"addp", 0x4e20bc00, 3}
	cmgt    = opcode{"cmgt", 0x4e203400, 3}
	zip1    = opcode{"zip1", 0x4e003800, 3}
	zip2    = opcode{"zip2", 0x4e007800, 3}
	uzp1    = opcode{"uzp1", 0x4e001800, 3}
	uzp2    = opcode{"uzp2", 0x4e005800, 3}
	and     = opcode{"and", 0x4e201c00, 0}
	bitwise = opcode{"bit", 0x6ea01c00, 0} // It takes the first operand where the second is set.
)

func (o opcode) into(s size, d, n, m *register) {
	if o.sized == 0 {
		s = bytes
	}
	word(o.bits|uint32(s&o.sized)<<22, usual, fmt.Sprintf("%s v$.%v, v$.%[2]v, v$.%[2]v", o.name, s), d, n, m)
}

// pairwise returns the floating-point instruction that combines adjacent lanes in this one's way.
func (o opcode) pairwise() opcode { return opcode{o.name + "p", o.bits | 1<<29, o.sized} }

// unary returns the result of an instruction with one operand.
func unary(bits uint32, text string, n *register) *register {
	d := float()
	word(bits, usual, text, d, n)
	return d
}

func shiftLeft(s size, n *register, bits int) *register {
	return unary(0x4f005400|uint32(8<<s+bits)<<16, fmt.Sprintf("shl v$.%v, v$.%[1]v, #%d", s, bits), n)
}

func duplicateFirst(s size, n *register) *register {
	return unary(0x4e000400|1<<(16+s), fmt.Sprintf("dup v$.%v, v$.%s[0]", s, s.letter()), n)
}

func sumSingleIntegers(n *register) *register { return unary(0x4eb1b800, "addv s$, v$.4s", n) }

func estimateReciprocal(n *register) *register { return unary(0x4ea1d800, "frecpe v$.4s, v$.4s", n) }

// addMultiple adds n times the first lane of m.
func addMultiple(sum, n, m *register) {
	word(0x4fc01000, usual, "fmla v$.2d, v$.2d, v$.d[0]", sum, n, m)
}

// toSingles rounds two registers of float64 into one.
func toSingles(low, high *register) *register {
	d := unary(0x0e616800, "fcvtn v$.2s, v$.2d", low)
	word(0x4e616800, usual, "fcvtn2 v$.4s, v$.2d", d, high)
	return d
}

// toDoubles converts four int32 values.
func toDoubles(n *register) (low, high *register) {
	convert := func(wide *register) *register { return unary(0x4e61d800, "scvtf v$.2d, v$.2d", wide) }
	return convert(unary(0x0f20a400, "sshll v$.2d, v$.2s, #0", n)), convert(unary(0x4f20a400, "sshll2 v$.2d, v$.4s, #0", n))
}

// addSquares adds those of eight int16 values to eight int32 sums.
func addSquares(low, high, n *register) {
	word(0x0e608000, usual, "smlal v$.4s, v$.4h, v$.4h", low, n, n)
	word(0x4e608000, usual, "smlal2 v$.4s, v$.8h, v$.8h", high, n, n)
}

// addByteSquares adds those of four bytes to each int32 sum. Not every processor can.
func addByteSquares(sum, n *register) {
	word(0x6e809400, usual, "udot v$.4s, v$.16b, v$.16b", sum, n, n)
}

func offset(skip int) string {
	if skip == 0 {
		return "[x$]"
	}
	return fmt.Sprintf("[x$, #%d]", skip)
}

func loadOne(at *register, skip int) *register {
	d := float()
	word(0x3dc00000|uint32(skip/16)<<10, usual, "ldr q$, "+offset(skip), d, at)
	return d
}

func storeOne(v, at *register) { word(0x3d800000, usual, "str q$, [x$]", v, at) }

// storeFirst stores the first lane.
func storeFirst(s size, v, at *register, skip int) {
	word(0x3d000000|uint32(s)<<30|uint32(skip>>s)<<10, usual, fmt.Sprintf("str %s$, %s", s.letter(), offset(skip)), v, at)
}

// transferTwo loads or stores two registers, and may then move the address past them.
func transferTwo(name string, a, b, at *register, advance bool) {
	word(map[string]uint32{"stp": 0xad000000, "ldp": 0xad400000}[name]|uint32(at.passed/16)<<15, pair, name+" q$, q$, "+offset(at.passed), a, b, at)
	if advance {
		at.passed += 32
	}
}

// loadDouble loads the first lane, and moves the address past it.
func loadDouble(at *register) *register { return unary(0xfc408400, "ldr d$, [x$], #8", at) }

// loadEverywhere fills a register with one value, and moves the address past it.
func loadEverywhere(s size, at *register) *register {
	return unary(0x4ddfc000|uint32(s)<<10, fmt.Sprintf("ld1r { v$.%v }, [x$], #%d", s, 1<<s), at)
}

// loadApart loads a float64 from each of two addresses, and moves them on.
func loadApart(low, high *register) *register {
	d := loadDouble(low)
	word(0x4ddf8400, usual, "ld1 { v$.d }[1], [x$], #8", d, high)
	return d
}
