package columns

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"
)

var (
	// These match a name's words. The first says that a column is a date, and the second that it may be one.
	dateName = regexp.MustCompile(`(^| )(date|datetime|timestamp|epoch|dob|birthday|\w+ed (at|on))$|^date of `)
	timeName = regexp.MustCompile(`(^| )(date|time|day|week|month|year|yr|stamp|ts|when|created|updated|elapsed)( |$)`)

	dateText = regexp.MustCompile(`(?i)^\s*(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|` +
		`(19|20)\d\d[-/ ]?[mqw]?[01]\d([0-3]\d)?|(19|20)\d\d[- ]?(q\d|w\d\d)|(\d\d?|q\d)[-/ ](19|20)\d\d|\d\d?:\d\d|` +
		`(\w+, )?(\d\d?[- ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-., ]*(\d\d?,? )?\d{2,4})(\D|$)`)
)

// spellsDates reports whether the digits of all of some numbers are those of a date or a time, as in 20240101.
func spellsDates(p profile) bool {
	layouts := []string{"20060102", "2006010215", "200601021504", "20060102150405", "01022006", "02012006"}
	if p.whole() {
		layouts = append(layouts, "200601", "2006002")
	}
	if p.whole() && p.high() >= 1e5 {
		layouts = append(layouts, "060102")
	}
	// Many a number reads as a time of day, but not many that run over the hours.
	if middle := p.values[3*len(p.values)/4] - p.values[len(p.values)/4]; p.step == 1 && p.distinct > 2*few {
		if middle > 2e4 {
			layouts = append(layouts, "150405")
		} else if middle > 200 {
			layouts = append(layouts, "1504")
		}
	}
	return slices.ContainsFunc(layouts, func(layout string) bool {
		return !slices.ContainsFunc(p.values, func(value float64) bool {
			moment, err := time.Parse(layout, fmt.Sprintf("%0*.0f", len(layout), math.Floor(value)))
			year := moment.Year() // A time of day has 0, and 9999 stands for no end.
			return err != nil || (year < 1900 || year > 2100) && year != 9999 && layout[:2] != "15"
		})
	})
}

// These are the years in which the dates of most tables lie, and the most that a table of records tends to cover.
const firstYear, lastYear, mostYears = 1990, 2045, 25

// isEpoch reports whether numbers could be the seconds since 1970, or smaller parts of those, of over a minute.
func isEpoch(p profile) bool {
	const year = 365.25 * 24 * 60 * 60
	for perSecond := 1.0; perSecond <= 1e9; perSecond *= 1000 {
		if within(p, 1970, year*perSecond) && p.span() >= 60*perSecond {
			return true
		}
	}
	return false
}

// isCalendar reports whether numbers could be years, or days as a spreadsheet, Unix, SAS, Python or an astronomer
// counts them.
func isCalendar(p profile) bool {
	origins := []float64{1900, 1970, 1960, 1, 1858.9, -4712}
	return within(p, 0, 1) || slices.ContainsFunc(origins, func(year float64) bool { return within(p, year, 365.25) })
}

// within reports whether numbers are recent if they count from the start of a year, in so many units to a year.
func within(p profile, origin, perYear float64) bool {
	return origin+p.low()/perYear >= firstYear && origin+p.high()/perYear <= lastYear && p.span() <= mostYears*perYear
}
