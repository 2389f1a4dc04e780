package kernel

import "math"

// Levels outside this range would overflow a sum or make denormal numbers,
// which are slow. Lower ones have no mass; higher ones are clamped.
const (
	minExpLevel = -500
	maxExpLevel = 50
)

// Moments holds sums over the entries of a row.
type Moments struct {
	Mass      float64 // ΣP
	Penalty   float64 // Σψ(P)
	Curvature float64 // Σw
	First     float64 // Σwu
	Second    float64 // Σwu²
	Conjugate float64 // Σεψ*(u)
}

// Entropic evaluates the entries for ψ(p) = p(log p − 1), given the row's
// potential and its part of ε, and returns their sums.
func (e *Entries) Entropic(potential, smoothing float64) Moments {
	var sums [6]float64
	k := widestPart(e.Len)
	if k > 0 && useAVX512 {
		entropicAVX512(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	} else if k > 0 {
		entropicAVX2(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	}
	return e.entropicGo(k, moments(sums), potential, smoothing)
}

func (e *Entries) entropicGo(first int, sums Moments, potential, smoothing float64) Moments {
	for k := first; k < e.Len; k++ {
		epsilon := smoothing + e.Smoothing[k]
		inverse := 1 / epsilon
		level := (potential - e.Reduced[k]) * inverse
		mass := 0.0
		if level > minExpLevel {
			level = min(level, maxExpLevel)
			mass = math.Exp(level)
		} else {
			level = minExpLevel
		}
		e.Set(k, &sums, level, mass, mass*level-mass, mass*inverse, epsilon*mass)
	}
	return sums
}

// Quadratic is like Entropic, for ψ(p) = p²/2.
func (e *Entries) Quadratic(potential, smoothing float64) Moments {
	var sums [6]float64
	k := widestPart(e.Len)
	if k > 0 && useAVX512 {
		quadraticAVX512(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	} else if k > 0 {
		quadraticAVX2(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	}
	return e.quadraticGo(k, moments(sums), potential, smoothing)
}

func (e *Entries) quadraticGo(first int, sums Moments, potential, smoothing float64) Moments {
	for k := first; k < e.Len; k++ {
		epsilon := smoothing + e.Smoothing[k]
		inverse := 1 / epsilon
		mass := (potential - e.Reduced[k]) * inverse
		if mass <= 0 {
			mass, inverse = 0, 0
		}
		penalty := mass * mass / 2
		e.Set(k, &sums, mass, mass, penalty, inverse, epsilon*penalty)
	}
	return sums
}

// Set stores the values of entry k and adds them to sums.
func (e *Entries) Set(k int, sums *Moments, level, mass, penalty, curvature, conjugate float64) {
	e.Level[k], e.Mass[k], e.Penalty[k], e.Curvature[k] = level, mass, penalty, curvature
	sums.Mass += mass
	sums.Penalty += penalty
	sums.Curvature += curvature
	sums.First += curvature * level
	sums.Second += curvature * level * level
	sums.Conjugate += conjugate
}

func moments(s [6]float64) Moments {
	return Moments{Mass: s[0], Penalty: s[1], Curvature: s[2], First: s[3], Second: s[4], Conjugate: s[5]}
}
