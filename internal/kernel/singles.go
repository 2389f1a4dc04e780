package kernel

// Singles holds all the entries of a row in float32, where each may have its own ε.
type Singles struct {
	Saving []float32 // the potentials less the cost

	// Evaluate sets these.
	Level     []float32 // v
	Mass      []float32 // p
	Curvature []float32 // w
}

// NewSingles returns room for n entries.
func NewSingles(n int) *Singles {
	return &Singles{make([]float32, n), make([]float32, n), make([]float32, n), make([]float32, n)}
}

// Resize makes the row one of n entries, for which it must have room.
func (s *Singles) Resize(n int) { *s = Singles{s.Saving[:n], s.Level[:n], s.Mass[:n], s.Curvature[:n]} }

// Evaluate sets v = (saving + potential)/ε, where ε = smoothing + rowSmoothing. If
// exponential, p = 2^v and w = p/ε. Otherwise v is at least 0, p = v, and w = 1/ε where that
// is positive. It returns Σp, Σpv, Σw, Σwv, Σwv², and Σεp or, if not exponential, Σεp².
func (s *Singles) Evaluate(exponential bool, smoothing []float32, potential, rowSmoothing float32) [6]float64 {
	n := len(s.Level)
	saving, mass, curvature, smoothing, k := s.Saving[:n], s.Mass[:n], s.Curvature[:n], smoothing[:n], singlePart(n)
	sums := s.evaluateGo(k, exponential, smoothing, potential, rowSmoothing)
	const run = 4096 // as in Powers
	for from := 0; from < k; from += run {
		var part [6]float32
		switch level := s.Level[from:min(from+run, k)]; {
		case useAVX512 && exponential:
			entropicSinglesAVX512(&part, level, mass[from:], curvature[from:], saving[from:], smoothing[from:], potential, rowSmoothing)
		case useAVX512:
			quadraticSinglesAVX512(&part, level, mass[from:], curvature[from:], saving[from:], smoothing[from:], potential, rowSmoothing)
		case exponential:
			entropicSinglesVector(&part, level, mass[from:], curvature[from:], saving[from:], smoothing[from:], potential, rowSmoothing)
		default:
			quadraticSinglesVector(&part, level, mass[from:], curvature[from:], saving[from:], smoothing[from:], potential, rowSmoothing)
		}
		for m, sum := range part {
			sums[m] += float64(sum)
		}
	}
	return sums
}

func (s *Singles) evaluateGo(first int, exponential bool, smoothing []float32, potential, rowSmoothing float32) [6]float64 {
	levels := s.Level[first:]
	n := len(levels)
	savings, masses, curvatures, smoothing := s.Saving[first:][:n], s.Mass[first:][:n], s.Curvature[first:][:n], smoothing[first:][:n]
	var mass, moment, curvature, firstMoment, secondMoment, conjugate float64
	for j, saving := range savings {
		if saving += potential; !exponential && !(saving > 0) {
			levels[j], masses[j], curvatures[j] = 0, 0, 0
			continue
		}
		epsilon := float64(smoothing[j] + rowSmoothing)
		w := 1 / epsilon
		v := float64(saving) * w
		p := v
		if exponential {
			if !(v > minSingleLevel) {
				v = minSingleLevel
			} else if v > maxSingleLevel {
				v = maxSingleLevel
			}
			p = singlePower(v)
			w, conjugate = w*p, conjugate+p*epsilon
		} else {
			conjugate += v * v * epsilon
		}
		levels[j], masses[j], curvatures[j] = float32(v), float32(p), float32(w)
		mass, moment, curvature, firstMoment, secondMoment = mass+p, moment+p*v, curvature+w, firstMoment+w*v, secondMoment+w*v*v
	}
	return [6]float64{mass, moment, curvature, firstMoment, secondMoment, conjugate}
}

// SingleTotals holds, for each column, the sums of p, pv, w, wv and wv².
type SingleTotals [5][]float32

// AddTo adds each entry to the totals of its column. It first changes p by c = w·(base + tilt·v),
// and pv by c·(offset + slope·v).
func (s *Singles) AddTo(t *SingleTotals, base, tilt, offset, slope float32) {
	k := singlePart(len(s.Level))
	if k > 0 && useAVX512 {
		addSinglesAVX512(t[0][:k], t[1][:k], t[2][:k], t[3][:k], t[4][:k], s.Level[:k], s.Mass[:k], s.Curvature[:k], base, tilt, offset, slope)
	} else if k > 0 {
		addSinglesVector(t[0][:k], t[1][:k], t[2][:k], t[3][:k], t[4][:k], s.Level[:k], s.Mass[:k], s.Curvature[:k], base, tilt, offset, slope)
	}
	s.addGo(k, t, base, tilt, offset, slope)
}

func (s *Singles) addGo(first int, t *SingleTotals, base, tilt, offset, slope float32) {
	masses, curvatures := s.Mass[first:len(s.Level)], s.Curvature[first:len(s.Level)]
	for k, w := range curvatures {
		if w == 0 && masses[k] == 0 { // as most are in a quadratic plan
			continue
		}
		j := first + k
		v, p := s.Level[j], masses[k]
		change := w * (base + tilt*v)
		t[0][j] += p + change
		t[1][j] += p*v + change*(offset+slope*v)
		t[2][j] += w
		t[3][j] += w * v
		t[4][j] += w * v * v
	}
}
