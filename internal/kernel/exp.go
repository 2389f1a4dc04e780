package kernel

import "math"

// The Go kernels take powers from a table of 2^(k/256), and a short series for the rest.
const (
	tableBits = 8
	tableSize = 1 << tableBits
	rounder   = 3 << 51 / tableSize // Adding it leaves the nearest k in the low bits.
)

// powerTable leaves out what k itself will add to the bits.
var powerTable = func() (table [tableSize]uint64) {
	for k := range table {
		table[k] = math.Float64bits(math.Exp2(float64(k)/tableSize)) - uint64(k)<<(52-tableBits)
	}
	return table
}()

// tablePower returns 2^(rounded − rounder).
func tablePower(rounded float64) float64 {
	k := math.Float64bits(rounded)
	return math.Float64frombits(powerTable[k%tableSize] + k<<(52-tableBits))
}

// singlePower returns 2^v to six digits, for v from minSingleLevel to maxSingleLevel.
func singlePower(v float64) float64 {
	rounded := v + rounder
	return tablePower(rounded) * (1 + math.Ln2*(v-(rounded-rounder)))
}

// expRest returns eˣ over 2^whole, where that is within a step of the table.
func expRest(x, whole float64) float64 {
	const ln2High = 0x1.62e43p-1 // Its products with whole are exact.
	r := (x - whole*ln2High) - whole*(math.Ln2-ln2High)
	return 1 + r + r*r*(1.0/2+r*(1.0/6+r*(1.0/24)))
}
