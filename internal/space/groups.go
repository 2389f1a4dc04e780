package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// AlignTo returns the match of a group onto a cloud. A group of up to ten points is only shifted, and only
// if it lies farther off than chance would put it. From there to twenty it is matched more and more.
func AlignTo(group, like Cloud) Match {
	m := NewMatch(group.Points, group.Shares, like.Points, like.Shares, 0)
	return temper(m, group, func() Cloud { return like })
}

// temper holds back the match of a small group. Only for that does it ask for the cloud.
func temper(m Match, group Cloud, like func() Cloud) Match {
	if trust := Ramp(group.Size(), 10, 19.9); trust < 1 {
		differ := meansDiffer(group, like().Sample(1000))
		for k, stretch := range m.Stretch {
			m.Stretch[k] = math.Pow(stretch, trust)
			if !differ {
				m.To[k] = m.From[k] + trust*(m.To[k]-m.From[k])
			}
		}
	}
	return m
}

// AlignGroups returns a match for each group of a cloud's points, which together give the groups
// the same means and deviations. Each is compared with the whole under its own class shares, so
// that a class which it lacks does not pass for a shift. A group without points gets the zero Match.
func AlignGroups(c Cloud, groups [][]int, classes []int) []Match {
	const rounds = 8
	matches, aligned := make([]Match, len(groups)), mat.DenseCopyOf(c.Points)
	// The whole sharpens as the groups' shifts leave it. Only then are spreads compared.
	for round := range rounds {
		whole := c.with(mat.DenseCopyOf(aligned))
		strata := whole.strata(classes)
		for g, members := range groups {
			if members == nil {
				continue
			}
			own := c.subset(members)
			mean, deviation := mix(strata, own.Shares, rows.Pick(classes, members))
			m := temper(matchMoments(own, mean, deviation, 0), own, func() Cloud {
				return whole.withClassShares(classes, members)
			})
			if round < rounds-1 {
				m.Stretch = slices.Repeat([]float64{1}, len(m.Stretch))
			}
			moved := m.Apply(own.Points)
			for k, i := range members {
				aligned.SetRow(i, moved.RawRowView(k))
			}
			matches[g] = m
		}
	}
	level(c, groups, matches)
	return matches
}

// stratum holds, for each feature, the moments of a class and the part of it that has a value.
type stratum struct{ mean, deviation, present []float64 }

// strata describes each class that has a share.
func (c Cloud) strata(classes []int) []stratum {
	members := make([][]int, slices.Max(classes)+1)
	for _, i := range rows.Positive(c.Shares) {
		members[classes[i]] = append(members[classes[i]], i)
	}
	strata := make([]stratum, len(members))
	for _, class := range rows.Where(members, func(own []int) bool { return own != nil }) {
		own, s := c.subset(members[class]), &strata[class]
		s.mean, s.deviation = Moments(own.Points, own.Shares)
		s.present = make([]float64, len(s.mean))
		for i, share := range own.Shares {
			for k, value := range own.Points.RawRowView(i) {
				if !math.IsNaN(value) {
					s.present[k] += share
				}
			}
		}
	}
	return strata
}

// mix returns the moments of the strata together, under the class shares of some points. Its time does not grow with
// the strata's own points, so that of aligning many groups is linear.
func mix(strata []stratum, shares []float64, classes []int) (mean, deviation []float64) {
	masses := make([]float64, len(strata))
	for i, class := range classes {
		masses[class] += shares[i]
	}
	found := rows.Positive(masses)
	dim := len(strata[found[0]].mean)
	mean, deviation = make([]float64, dim), make([]float64, dim)
	for k := range dim {
		total := 0.0
		for _, class := range found {
			if s := strata[class]; s.present[k] > 0 {
				mass := masses[class] * s.present[k]
				total += mass
				part, gap := mass/total, s.mean[k]-mean[k]
				mean[k] += part * gap
				within := math.Hypot(math.Sqrt(1-part)*deviation[k], math.Sqrt(part)*s.deviation[k])
				deviation[k] = math.Hypot(within, math.Sqrt(part*(1-part))*gap)
			}
		}
	}
	return mean, deviation
}

// level gives a feature that is constant in each group one value exactly. What rounding left of
// the groups' differences would pass for a feature once it was standardized.
func level(c Cloud, groups [][]int, matches []Match) {
	for k, mean := range Mean(c.Points, c.Shares) {
		varies := func(members []int) bool {
			return slices.ContainsFunc(members, func(i int) bool { return c.Points.At(i, k) != c.Points.At(members[0], k) })
		}
		if slices.ContainsFunc(groups, varies) {
			continue
		}
		for g, members := range groups {
			if m := &matches[g]; members != nil {
				m.From[k], m.Stretch[k], m.To[k] = c.Points.At(members[0], k), 1, mean
			}
		}
	}
}

// withClassShares returns the cloud weighted so that its classes have the shares that they have among some points.
func (c Cloud) withClassShares(classes, among []int) Cloud {
	all, own := make([]float64, slices.Max(classes)+1), make([]float64, slices.Max(classes)+1)
	for i, share := range c.Shares {
		all[classes[i]] += share
	}
	for _, i := range among {
		own[classes[i]] += c.Shares[i]
	}
	shares := make([]float64, len(c.Shares))
	for _, i := range rows.Positive(c.Shares) {
		shares[i] = c.Shares[i] * own[classes[i]] / all[classes[i]]
	}
	floats.Scale(1/rows.Sum(shares), shares)
	return Cloud{c.Points, shares}
}
