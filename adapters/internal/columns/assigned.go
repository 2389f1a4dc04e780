package columns

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/wording"
)

var (
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	separator = regexp.MustCompile(`[^\pL\pN]+`)

	// These match a name's words. The first says that a column is an ID, and the second that it may be one.
	idName = regexp.MustCompile(`(^| )(u?u?id|guid|(tele)?phone|tel|mobile|fax|ssn|mrn|iban|passport|zip|zip ?code|` +
		`post(al)? ?code)( (no|nr|num|number|\d+))?$|^id |^(user|customer|patient|account|order)id$`)
	codeName = regexp.MustCompile(`(^| )(index|idx|key|row|no|nr|num|number|code|ref|serial|seq)$|^x\d+$`)
)

// words returns those of a name, in lower case and with a space between each two.
func words(name string) string {
	return strings.TrimSpace(strings.ToLower(separator.ReplaceAllString(wordBreak.ReplaceAllString(name, "$1 $2"), " ")))
}

// assigned says whether a column's numbers were given to the rows, as an ID or a date, or else returns nothing: they
// were measured. It takes the column in one table or both, and the label in the first if that has one.
//
// Some forms leave no doubt. Others could also be a measurement's, and count as one if they act like one: they go
// with the label, and not just through the order of the rows, and both tables have them in one range.
func assigned(name string, tables [][]float64, label []int) wording.Kind {
	name = words(name)
	if isPlainlyMeasured(tables[0]) && !idName.MatchString(name) {
		return ""
	}
	var (
		sides           []profile
		evenness, flats float64
	)
	for _, values := range tables {
		if p := newProfile(values, func(value float64) bool { return !isCode(value) }); p.distinct > 0 {
			sides, evenness, flats = append(sides, p), max(evenness, p.evenness()), flats+p.flatness()
		}
	}
	if sides == nil {
		return ""
	}
	const (
		clockFace = 60 // Hours and minutes recur evenly too.
		long      = 1e8
	)
	var (
		first, last = sides[0], sides[len(sides)-1]
		all         = newProfile(slices.Concat(tables...), func(value float64) bool { return !isCode(value) })
		dates       = newProfile(all.values, func(value float64) bool { return value != 0 }) // Some use 0 for none.
		whole, many = all.whole(), all.distinct > few
		unique      = whole && first.unique() && last.unique() && max(first.distinct, last.distinct) >= 5
		dense       = first.span() == first.step*float64(first.distinct)
		even, flat  = whole && evenness > -math.Log(rare), flats > 3
	)
	switch {
	case dates.distinct == 0:
		return ""
	case spellsDates(dates), dateName.MatchString(name) && !strings.HasSuffix(name, "to date") && (many || all.high() > 1900):
		return wording.Date
	case even && unique, unique && dense && first.monotonic && first.distinct >= few/2,
		idName.MatchString(name) && whole && (many || unique || all.high() >= 1000):
		return wording.ID
	}
	var (
		apart   = first.high() < last.low() || last.high() < first.low()
		timed   = timeName.MatchString(name)
		sorted  = first.monotonic
		sparse  = whole && first.span()/first.step > 10*float64(first.distinct)
		oneSize = all.low() >= long && all.high() < min(10*all.low(), 1e22) && math.Mod(all.step, 10) != 0

		kind    wording.Kind
		counted bool // The order of the rows explains it.
	)
	switch {
	case isEpoch(dates):
		kind, counted = wording.Date, sorted || timed
	case isCalendar(dates) && (flat || timed || sorted || apart && whole):
		kind, counted = wording.Date, sorted && (flat || timed && many)
	case timed && sorted && many:
		kind, counted = wording.Date, true
	case flat && sparse, even && all.distinct > clockFace, oneSize, flat && sorted && many && (whole || label != nil):
		kind, counted = wording.ID, sorted && flat && whole
	case unique && (codeName.MatchString(name) && (flat || dense) || sorted && many):
		kind = wording.ID
	default:
		return ""
	}
	if counted || apart || share(binned(once(first, clockFace)), label) == 0 {
		return kind
	}
	return ""
}

// isPlainlyMeasured quickly tells most measurements, without sorting them. They are small and in no order, and have fractions
// or else recur often.
func isPlainlyMeasured(values []float64) bool {
	var (
		rises, falls, fractions, large, recurs bool
		counts                                 [1000]int
	)
	for i, value := range values {
		rises, falls = rises || value > values[max(i-1, 0)], falls || value < values[max(i-1, 0)]
		switch {
		case value < firstYear && value > math.Floor(value):
			fractions = fractions || !isCode(value)
		case value >= float64(len(counts)):
			large = true
		case value >= 0:
			counts[int(value)]++
			recurs = recurs || counts[int(value)] > few
		}
		if rises && falls && fractions {
			return true
		}
	}
	return rises && falls && recurs && !large
}

// once returns a profile's values by row. If there are more than so many, each is kept only where it first occurs,
// since the rows of one person have one label whatever their ID.
func once(p profile, most int) []float64 {
	values, seen := slices.Clone(p.byRow), map[float64]bool{}
	for i, value := range p.byRow {
		if seen[value] && p.distinct > most {
			values[i] = math.NaN()
		}
		seen[value] = true
	}
	return values
}
