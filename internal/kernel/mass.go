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
		entropicVector(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	}
	return e.entropicGo(k, moments(sums), potential, smoothing)
}

// entropicGo works in two loops, since one would not keep all in registers.
func (e *Entries) entropicGo(first int, sums Moments, potential, smoothing float64) Moments {
	if first == e.Len {
		return sums
	}
	rest := e.from(first)
	for k, reduced := range rest.Reduced {
		inverse := 1 / (smoothing + rest.Smoothing[k])
		level, mass := (potential-reduced)*inverse, 0.0
		if level > minExpLevel {
			if level > maxExpLevel {
				level = maxExpLevel
			}
			rounded := level*math.Log2E + rounder
			mass = tablePower(rounded) * expRest(level, rounded-rounder)
		} else {
			level = minExpLevel
		}
		rest.Level[k], rest.Mass[k], rest.Penalty[k], rest.Curvature[k] = level, mass, mass*level-mass, mass*inverse
	}
	return rest.addMoments(sums, rest.Mass, smoothing)
}

// from returns the entries from the given one on.
func (e *Entries) from(first int) Entries {
	n := e.Len
	return Entries{Reduced: e.Reduced[first:n], Smoothing: e.Smoothing[first:n], Level: e.Level[first:n], Mass: e.Mass[first:n], Penalty: e.Penalty[first:n], Curvature: e.Curvature[first:n]}
}

// addMoments takes the entries' values of ψ*(u).
func (e *Entries) addMoments(sums Moments, conjugates []float64, smoothing float64) Moments {
	n := len(conjugates)
	levels, masses, penalties, curvatures, own := e.Level[:n], e.Mass[:n], e.Penalty[:n], e.Curvature[:n], e.Smoothing[:n]
	mass, penalty, curvature, first, second, conjugate := sums.Mass, sums.Penalty, sums.Curvature, sums.First, sums.Second, sums.Conjugate
	for k, u := range levels {
		moment := curvatures[k] * u
		mass, penalty, curvature = mass+masses[k], penalty+penalties[k], curvature+curvatures[k]
		first, second, conjugate = first+moment, second+moment*u, conjugate+(smoothing+own[k])*conjugates[k]
	}
	return Moments{mass, penalty, curvature, first, second, conjugate}
}

// Quadratic is like Entropic, for ψ(p) = p²/2.
func (e *Entries) Quadratic(potential, smoothing float64) Moments {
	var sums [6]float64
	k := widestPart(e.Len)
	if k > 0 && useAVX512 {
		quadraticAVX512(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	} else if k > 0 {
		quadraticVector(&sums, e.Level[:k], e.Mass[:k], e.Penalty[:k], e.Curvature[:k], e.Reduced[:k], e.Smoothing[:k], potential, smoothing)
	}
	return e.quadraticGo(k, moments(sums), potential, smoothing)
}

func (e *Entries) quadraticGo(first int, sums Moments, potential, smoothing float64) Moments {
	if first == e.Len {
		return sums
	}
	rest := e.from(first)
	for k, reduced := range rest.Reduced {
		inverse := 1 / (smoothing + rest.Smoothing[k])
		mass := (potential - reduced) * inverse
		if mass <= 0 {
			mass, inverse = 0, 0
		}
		rest.Level[k], rest.Mass[k], rest.Penalty[k], rest.Curvature[k] = mass, mass, mass*mass/2, inverse
	}
	return rest.addMoments(sums, rest.Penalty, smoothing)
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
