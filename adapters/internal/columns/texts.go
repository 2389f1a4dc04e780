package columns

import (
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/wording"
)

const (
	few   = 20 // a number of levels that any column may have
	crowd = 5  // rows, among which a value does not single one person out
)

// repeats describes how the cells of a column recur.
type repeats struct {
	counts          map[string]int
	cells, distinct int
	single, scarce  int // cells that no other equals, and that fewer than a crowd do
}

func countRepeats(cells []string) repeats {
	cells = present(cells)
	r := repeats{counts: map[string]int{}, cells: len(cells)}
	for _, text := range cells {
		r.counts[text]++
	}
	for _, count := range r.counts {
		if r.distinct++; count == 1 {
			r.single++
		}
		if count < crowd {
			r.scarce += count
		}
	}
	return r
}

// part returns that of the distinct cells for which a condition holds.
func (r repeats) part(holds func(string) bool) (part float64) {
	count := 0
	for text := range r.counts {
		if holds(text) {
			count++
		}
	}
	return float64(count) / float64(max(r.distinct, 1))
}

var (
	email = regexp.MustCompile(`\S@\S+\.\pL`)
	// contact matches numbers of telephones and cards, addresses of streets and computers, and hashes.
	contact = regexp.MustCompile(`(?i)^\s*(\+?\d{7,}|[+(]?\d+([ ().-]+\d+){2,}|[\da-f:-]{12,})\s*$|` +
		`\d\w?,? .*\b(street|st|road|rd|avenue|ave|lane|drive|way|rue)\b|(stra(ß|ss)e|str\.|weg) \d`)
	withUnit = regexp.MustCompile(`^[-+]?(\d+[.,]\d+ ?|\d+ )[\pL/²³]{1,6}$`)
	fullName = regexp.MustCompile(`^\p{Lu}[\pL'’.-]*,?( \p{Lu}\.?)? \p{Lu}[\pL'’-]+$`)
	// personName matches the words of a column's name.
	personName = regexp.MustCompile(`(^| )(e ?mail|address|street|phone|surname)$|^name$|` +
		`(^| )(first|last|full|given|family|user) ?name$|` +
		`^(customer|client|user|patient|person|member|employee|student|author|owner|doctor|contact)( name| ?id)?$`)
)

// textRole says why a column of text is no category, or returns nothing. A category has levels that each stand for
// many rows, and that the tables share unless they are very few. Mapping hands its cells to other rows and a model
// holds them, so anything that could identify a person is none. One table may stand for both, and then shares nothing.
func textRole(column string, source, target *table.Table, impute bool) wording.Kind {
	const sentence = 30 // letters
	var (
		own, other = present(source.Cells(column)), present(target.Cells(column))
		r, both    = countRepeats(own), countRepeats(slices.Concat(own, other))
		levels     = max(r.distinct, countRepeats(other).distinct)
		name       = words(column)
		long       = func(text string) bool { return utf8.RuneCountInString(text) >= sentence }
	)
	switch {
	case r.distinct > few && r.part(withUnit.MatchString) > 0.9:
		return wording.Units
	case 2*r.single > r.cells, r.cells == 0 && (!impute || both.cells == 0):
		return wording.NoMeasurement
	case both.part(dateText.MatchString) > 0.5:
		return wording.Date
	case both.part(email.MatchString) > 0, both.part(contact.MatchString) > 0.5,
		both.distinct > crowd && personName.MatchString(name),
		both.distinct > crowd && both.part(fullName.MatchString) > 0.9:
		return wording.Personal
	case r.distinct > few/2 && 2*r.scarce > r.cells, both.single >= crowd && 4*both.single >= 3*both.distinct,
		r.distinct > few && (idName.MatchString(name) || 2*r.single >= r.distinct && r.part(long) > 0.5):
		return wording.NoMeasurement
	case levels == 1:
		return wording.OneLevel
	case levels <= crowd: // They may just be spelled in another way.
	case source == target, !mostlyAmong(own, other) && !mostlyAmong(other, own):
		return wording.Unshared
	}
	return ""
}

// mostlyAmong reports whether over half of some cells have a level that others do.
func mostlyAmong(cells, others []string) bool {
	levels, count := collect(others), 0
	for _, code := range levels.Encode(cells) {
		if levels.Has(code) {
			count++
		}
	}
	return 2*count > len(cells)
}

// checkRepeats refuses a column that is named as a category, and plainly is none.
func checkRepeats(column string, t *table.Table) error {
	if r := countRepeats(t.Texts(column)); r.distinct > few && 10*r.single > 9*r.cells {
		const form = "%d values in %d rows look like IDs, measurements or free text, not like a category"
		return t.Faultf(column, -1, form, r.distinct, r.cells)
	}
	return nil
}
