package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/go-otari/otari/internal/pages"
)

// Screen finds the pairs of points whose squared distance may be below the sum of their reaches.
// It works in float32 and stores one bit a pair. Reaches are raised by all that rounding can
// lose, so it marks a few pairs too many and never one too few.
type Screen struct {
	count, dim int
	scale      float64
	packed     []float32 // in units of PanelUnit points, by coordinate
	slack      []float64 // of each point, for the rounding of its coordinates
}

// MaxScreened is the most coordinates for which a Screen saves time.
const MaxScreened = 64

const (
	// Of its size, by which a distance or a reach is taken to be off. It covers the sum's rounding, and
	// with the slack that of the coordinates: 2·√D·e ≤ δD + e²/δ.
	screenError = 2e-6 + (MaxScreened+4)*0x1p-24
	farReach    = 1e37 // Three of these can be added.
)

// NewScreen takes the rows of a row-major matrix. All squared distances will be multiplied by the factor.
func NewScreen(data []float64, dim int, factor float64) *Screen {
	s := &Screen{count: len(data) / dim, dim: dim, scale: math.Sqrt(factor)}
	s.packed, s.slack = pages.Make[float32](s.units()*PanelUnit*dim), make([]float64, s.count)
	for j := range s.slack {
		s.slack[j] = s.narrow(s.packed[(j-j%PanelUnit)*dim+j%PanelUnit:], PanelUnit, data[j*dim:][:dim])
	}
	return s
}

func (s *Screen) units() int { return (s.count + PanelUnit - 1) / PanelUnit }

// narrow stores a point and returns its slack. One that is too far out is within every reach.
func (s *Screen) narrow(dst []float32, stride int, point []float64) (slack float64) {
	size := innerGo(point, point)
	for k, value := range point {
		if dst[k*stride] = 0; size < 1e30 {
			dst[k*stride] = float32(s.scale * value)
		}
	}
	if !(size < 1e30) {
		return math.Inf(1)
	}
	return 0x1p-47/1e-6*size + 1e-30
}

func raise(reach, slack float64) float32 {
	if reach += slack; reach < -farReach {
		return -farReach
	}
	if reach += 2 * screenError * math.Abs(reach); reach < farReach {
		return float32(reach)
	}
	return float32(math.Inf(1))
}

// Reaches are those of a Screen's points. An outlier can give all others a huge part in common,
// so that goes to the rows' reaches, where it cancels.
type Reaches struct {
	values []float32
	common float64
}

// Reaches prepares those of the screen's points for Mark.
func (s *Screen) Reaches(reach func(j int) float64) Reaches {
	var some []float64
	for j := 0; j < s.count; j += s.count/63 + 1 {
		some = append(some, reach(j))
	}
	slices.Sort(some)
	r := Reaches{slices.Repeat([]float32{-farReach}, s.units()*PanelUnit), some[len(some)/2]}
	for j, slack := range s.slack {
		r.values[j] = raise(reach(j)-r.common, slack)
	}
	return r
}

// Marks holds what a Screen finds for a few rows, against some tiles of its points.
type Marks struct {
	count  int
	units  []int32
	stride int       // between rows of bits
	bits   []uint64  // by row, four units to a word
	least  []float32 // distance less reaches, by unit
	x      []float32
}

// Open clears the marks. The tiles are of the given width and in ascending order, among count points.
func (m *Marks) Open(rows int, tiles []int32, width, count int) {
	m.count, m.units = count, m.units[:0]
	for _, tile := range tiles {
		for first := int(tile) * width; first < min(int(tile+1)*width, count); first += PanelUnit {
			m.units = append(m.units, int32(first/PanelUnit))
		}
	}
	m.stride, m.units = (len(m.units)+3)/4, slices.Grow(m.units, 3) // Points reads them in fours.
	size := (rows + tileRows) * m.stride
	m.bits, m.least = slices.Grow(m.bits[:0], size)[:size], slices.Grow(m.least[:0], len(m.units))[:len(m.units)]
	clear(m.bits)
	for k := range m.least {
		m.least[k] = farReach
	}
}

// Mark sets the marks' rows from the given one on, for the rows of x. Calls must go down the rows, since each
// overwrites a few after its own.
func (s *Screen) Mark(m *Marks, row int, x, rowReaches []float64, reaches Reaches) {
	// A packed row has its coordinates and then its reach, negated.
	step, groups := s.dim+1, (len(rowReaches)+tileRows-1)/tileRows
	m.x = slices.Grow(m.x[:0], groups*tileRows*step)[:groups*tileRows*step]
	for r := range groups * tileRows {
		own := m.x[r/tileRows*tileRows*step+r%tileRows:]
		if own[s.dim*tileRows] = farReach; r < len(rowReaches) {
			own[s.dim*tileRows] = -raise(rowReaches[r]+reaches.common, s.narrow(own, tileRows, x[r*s.dim:][:s.dim]))
		} else {
			s.narrow(own, tileRows, x[:s.dim])
		}
	}
	const cached = 5000 // float32 values
	run := max(cached/(PanelUnit*(s.dim+1))&^3, 4)
	for first := 0; first < len(m.units); first += run {
		units := m.units[first:min(first+run, len(m.units))]
		for g := range groups {
			screen(m.bits[(row+g*tileRows)*m.stride+first/4:], m.stride, m.least[first:], m.x[g*tileRows*step:][:tileRows*step], s.packed, reaches.values, units, s.dim)
		}
	}
}

func screen(marks []uint64, stride int, least, x, packed, reaches []float32, units []int32, dim int) {
	switch {
	case useAVX512:
		screenAVX512(marks, stride, least, x, packed, reaches, units, dim)
	case useVector:
		screenVector(marks, stride, least, x, packed, reaches, units, dim)
	default:
		screenGo(marks, stride, least, x, packed, reaches, units, dim)
	}
}

func screenGo(marks []uint64, stride int, least, x, packed, reaches []float32, units []int32, dim int) {
	start := (*[tileRows]float32)(x[dim*tileRows:])
	for u, unit := range units {
		panel := packed[int(unit)*PanelUnit*dim:][:PanelUnit*dim]
		var found [tileRows]uint64
		for j, reach := range reaches[int(unit)*PanelUnit:][:PanelUnit] {
			s0, s1, s2, s3, s4, s5 := start[0], start[1], start[2], start[3], start[4], start[5]
			for k := range dim {
				y, v := panel[k*PanelUnit+j], (*[tileRows]float32)(x[k*tileRows:])
				s0, s1, s2 = s0+square(v[0]-y), s1+square(v[1]-y), s2+square(v[2]-y)
				s3, s4, s5 = s3+square(v[3]-y), s4+square(v[4]-y), s5+square(v[5]-y)
			}
			for r, sum := range [tileRows]float32{s0, s1, s2, s3, s4, s5} {
				excess := sum - reach
				if found[r] |= uint64(math.Float32bits(excess) >> 31 << j); excess < least[u] {
					least[u] = excess
				}
			}
		}
		for r, bits := range found {
			marks[r*stride+u/4] |= bits << (u % 4 * PanelUnit)
		}
	}
}

// Points appends those that are marked for any of rows [first, end), in ascending order.
func (m *Marks) Points(dst []int32, first, end int) []int32 {
	for w := range m.stride {
		var word uint64
		for at := first*m.stride + w; at < end*m.stride; at += m.stride {
			word |= m.bits[at]
		}
		if word == 0 {
			continue
		}
		n, units := len(dst), (*[4]int32)(m.units[4*w:4*w+4])
		dst = slices.Grow(dst, 64)[:n+bits.OnesCount64(word)]
		found := dst[n:]
		for k := range found {
			bit := uint(bits.OnesCount64((word-1)&^word)) % 64 // TrailingZeros64 is slow on AMD.
			found[k], word = units[bit/PanelUnit]*PanelUnit+int32(bit%PanelUnit), word&(word-1)
		}
	}
	for len(dst) > 0 && int(dst[len(dst)-1]) >= m.count {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// Margin returns a lower bound on distance less reaches, for all rows and the k-th of the tiles.
func (m *Marks) Margin(k, width int) float64 {
	least := float32(farReach)
	for _, excess := range m.least[k*width/PanelUnit : min((k+1)*width/PanelUnit, len(m.least))] {
		if excess < least {
			least = excess
		}
	}
	return float64(least) - 2*screenError*math.Abs(float64(least))
}
