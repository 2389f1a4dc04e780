package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// register is a virtual one until its function is complete.
type register struct {
	vector      bool
	number      int
	first, last int // instructions that need it
	// passed is how far an address has moved on. Loads and stores take it as an offset, and
	// the end of a loop adds it.
	passed int
}

// String gives its name for Go's assembler.
func (r *register) String() string {
	if r.vector {
		return fmt.Sprint("F", r.number)
	}
	return fmt.Sprint("R", r.number)
}

// The linker may clobber R16 and R17, Darwin reserves R18, dynamic linking and the assembler
// use R27, and Go has its own uses for R26 and those above.
var freeIntegers = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25}

// The function that is being written.
var (
	signature    *gotypes.Signature
	instructions []func() string
	registers    []*register // in order of first use
	poolAddress  *register
)

func integer() *register { return &register{first: -1} }
func float() *register   { return &register{vector: true, first: -1} }

// emit adds a line, whose text is taken once the registers have their numbers.
func emit(text func() string, used ...*register) {
	for _, r := range used {
		if r.last = len(instructions); r.first < 0 {
			r.first, registers = r.last, append(registers, r)
		}
	}
	instructions = append(instructions, text)
}

// plain adds an instruction that Go's assembler knows.
func plain(format string, operands ...any) {
	var used []*register
	for _, operand := range operands {
		if r, ok := operand.(*register); ok {
			used = append(used, r)
		}
	}
	emit(func() string { return "\t" + fmt.Sprintf(format, operands...) }, used...)
}

// compute is plain with a new register as the last operand.
func compute(format string, operands ...any) *register {
	result := integer()
	plain(format, append(operands, result)...)
	return result
}

// repeat runs the body while count, which it lowers by step each time, is positive.
func repeat(count *register, step int, body func()) {
	start := len(instructions)
	emit(func() string { return fmt.Sprintf("loop%d:", start) })
	before := map[*register]int{}
	for _, r := range registers {
		before[r] = r.passed
	}
	body()
	for _, r := range registers {
		if passed, outer := before[r]; outer && r.passed != passed {
			plain("ADD $%d, %v", r.passed-passed, r)
			r.passed = passed
		}
	}
	plain("SUBS $%d, %v", step, count)
	plain("BGT loop%d", start)
	for _, r := range registers {
		if r.first < start && r.last > start {
			r.last = len(instructions)
		}
	}
}

// function returns the assembly of a kernel.
func function(name string, write func()) string {
	var err error
	if signature, err = gotypes.ParseSignature("func" + spec.Signatures[name]); err != nil {
		panic(err)
	}
	instructions, registers = nil, nil
	poolAddress = compute("MOVD $constants<>(SB), %v")
	write()
	plain("RET")
	allocate()
	if poolAddress.last == 0 {
		instructions = instructions[1:]
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\nTEXT ·%sVector(SB), NOSPLIT, $0-%d\n", name, signature.Bytes())
	for _, line := range instructions {
		text.WriteString(line() + "\n")
	}
	return text.String()
}

// allocate gives each register the lowest number that is free throughout its life. A result may
// take the number of an operand that its instruction is the last to read.
func allocate() {
	var vectors []int
	for number := range 32 {
		vectors = append(vectors, number)
	}
	for k, r := range registers {
		free := slices.Clone(freeIntegers)
		if r.vector {
			free = slices.Clone(vectors)
		}
		for _, earlier := range registers[:k] {
			if earlier.vector == r.vector && (earlier.last > r.first || earlier.first == r.first) {
				free = slices.DeleteFunc(free, func(number int) bool { return number == earlier.number })
			}
		}
		if len(free) == 0 {
			panic("out of registers")
		}
		r.number = free[0]
	}
}

func address(c gotypes.Component) string {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr.Asm()
}

// argument loads an int or a pointer.
func argument(name string) *register {
	return compute("MOVD %s, %v", address(signature.Params().Lookup(name)))
}

// start loads the address of a slice.
func start(slice string) *register {
	return compute("MOVD %s, %v", address(signature.Params().Lookup(slice).Base()))
}

func length(slice string) *register {
	return compute("MOVD %s, %v", address(signature.Params().Lookup(slice).Len()))
}

func result() string { return address(signature.Results().At(0)) }
