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
	codeName = regexp.MustCompile(`(^| )(index|idx|key|row|no|nr|num|number|code|ref|serial|seq)$`)
	// amountName says that it is a measurement, if its values leave any doubt.
	amountName = regexp.MustCompile(`(^| )(age|amount|balance|bytes|cost|count|distance|duration|income|length|mass|` +
		`population|price|revenue|salary|sales|score|size|total|volume|weight)( |$)`)
)

// words returns those of a name, in lower case and with a space between each two.
func words(name string) string {
	name = separator.ReplaceAllString(wordBreak.ReplaceAllString(name, "$1 $2"), " ")
	return strings.TrimSpace(strings.ToLower(name))
}

// clockFace is the most values that a measurement is likely to take evenly, as hours and minutes do.
const clockFace = 60

// suspect is a column of numbers that may have been given to its rows.
type suspect struct {
	name             string  // in words
	first, last, all profile // in the tables that have values, and in both
	dates            profile // all but 0, which some write for none

	unique bool // They are whole, and differ within each table.
	even   bool // They coincide less often than chance allows.
	flat   bool // They fill their range, and have no tails.
}

// assigned says whether a column's numbers were given to the rows, as an ID or a date, or else returns nothing: they
// were measured. It takes the column in one table or both, and the label in the first if that has one.
//
// Some forms leave no doubt. Others could also be a measurement's, and count as one if they act like one: they go
// with the label, and not just through the order of the rows, and both tables have them in one range.
func assigned(name string, tables [][]float64, label []int) wording.Kind {
	name = words(name)
	if isPlainlyMeasured(tables[0]) && !namesID(name) && !timeName.MatchString(name) && !dateName.MatchString(name) {
		return ""
	}
	s, ok := newSuspect(name, tables)
	if !ok {
		return ""
	}
	if kind := s.surely(); kind != "" {
		return kind
	}
	kind, byOrder := s.perhaps(label != nil)
	if kind == "" || byOrder || s.apart() || share(binned(once(tables[0], s.first.distinct > clockFace)), label) == 0 {
		return kind
	}
	return ""
}

func namesID(name string) bool { return idName.MatchString(name) || personName.MatchString(name) }

// newSuspect reports false if there is nothing but gaps, codes and zeros.
func newSuspect(name string, tables [][]float64) (s suspect, ok bool) {
	const likely = 3 // as a logarithm of odds
	noCode := func(value float64) bool { return !isCode(value) }
	s.name, s.all = name, newProfile(slices.Concat(tables...), noCode)
	s.dates = newProfile(s.all.values, func(value float64) bool { return value != 0 })
	flatness := 0.0
	for _, values := range tables {
		if p := newProfile(values, noCode); p.distinct > 0 {
			if s.last = p; s.first.distinct == 0 {
				s.first = p
			}
			s.even, flatness = s.even || s.all.whole() && p.evenness() > -math.Log(rare), flatness+p.flatness()
		}
	}
	s.unique = s.all.whole() && s.first.unique() && s.last.unique() && max(s.first.distinct, s.last.distinct) >= crowd
	s.flat = flatness > likely
	return s, s.dates.distinct > 0
}

// apart reports whether one table's numbers all follow the other's.
func (s suspect) apart() bool { return s.first.high() < s.last.low() || s.last.high() < s.first.low() }

// surely returns the kind of a column that no measurement looks like.
func (s suspect) surely() wording.Kind {
	many, large := s.all.distinct > few, s.all.high() >= 1000
	switch {
	case spellsDates(s.dates), dateName.MatchString(s.name) && !strings.HasSuffix(s.name, "to date") && (many || large):
		return wording.Date
	case s.unique && s.even, s.unique && s.first.room() == 1 && s.first.monotonic && s.first.distinct >= few/2:
		return wording.ID
	case namesID(s.name) && s.all.whole() && (many || large || s.unique):
		return wording.ID
	}
	return ""
}

// perhaps returns the kind that a column resembles, and whether the order of the rows explains its values.
func (s suspect) perhaps(labeled bool) (_ wording.Kind, byOrder bool) {
	var (
		whole, many, sorted = s.all.whole(), s.all.distinct > few, s.first.monotonic

		timed  = timeName.MatchString(s.name) && !strings.Contains(s.name, " per ")
		coded  = codeName.MatchString(s.name)
		sparse = whole && s.first.room() > 10
		// Little is measured to nine digits, and then not always to that many.
		long = s.all.low() >= 1e8 && s.all.high() < min(10*s.all.low(), 1e22) && math.Mod(s.all.step, 10) > 0
	)
	switch {
	case amountName.MatchString(s.name):
	case isEpoch(s.dates):
		return wording.Date, sorted || timed
	case isCalendar(s.dates) && (s.flat || timed || sorted || whole && s.apart()):
		return wording.Date, sorted && (s.flat || timed && many)
	case timed && (s.flat && !whole || sorted && many):
		return wording.Date, sorted && s.flat && many
	case s.flat && sparse, s.flat && sorted && many && (whole || labeled), long,
		s.all.distinct > clockFace && (s.even || s.flat && whole && s.apart()):
		return wording.ID, sorted && s.flat && whole && (s.unique || s.even || s.all.low() <= 1)
	case s.unique && sorted && many, coded && s.unique && (s.flat || s.first.room() == 1), coded && sparse && many:
		return wording.ID, false
	}
	return "", false
}

// isPlainlyMeasured quickly tells most measurements, without sorting them. They are small and in no order,
// and have fractions or else recur often.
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

// once returns a column's values or, if they are many, each only where it first occurs. The rows of one person have
// one label whatever their ID.
func once(byRow []float64, many bool) []float64 {
	if !many {
		return byRow
	}
	values, seen := slices.Clone(byRow), map[float64]bool{}
	for i, value := range byRow {
		if seen[value] {
			values[i] = math.NaN()
		}
		seen[value] = true
	}
	return values
}
