package xlsxfile

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// style is what a cell's format makes of its number.
type style struct {
	date, clock bool
	digits      int // that a format such as 00000 pads it to
}

// literals are the parts of a format that do not stand for the number. Durations, as in [h]:mm, stay numbers.
var (
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]`)
	duration = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

func parseStyle(id int, code string) style {
	switch code = strings.ToLower(code); {
	case code == "": // It is built in.
		clock := id >= 18 && id <= 22 || id >= 32 && id <= 35 || id == 45 || id == 47
		return style{clock: clock, date: id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58}
	case duration.MatchString(code):
		return style{}
	case strings.Trim(code, "0") == "":
		return style{digits: len(code)}
	}
	code = literals.ReplaceAllString(code, "")
	clock := strings.ContainsAny(code, "hs")
	return style{clock: clock, date: strings.ContainsAny(code, "dy") || !clock && strings.Contains(code, "m")}
}

func (b *workbook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []format `xml:"numFmts>numFmt"`
		Styles  []format `xml:"cellXfs>xf"`
	}
	err := b.decode(name, &sheet)
	custom := map[int]style{}
	for _, f := range sheet.Formats {
		custom[f.ID] = parseStyle(f.ID, f.Code)
	}
	for _, f := range sheet.Styles {
		s, ok := custom[f.ID]
		if !ok {
			s = parseStyle(f.ID, "")
		}
		b.styles = append(b.styles, s)
	}
	return err
}

// number returns a number as its style means it: a date or time in ISO form, or digits with leading zeros.
func (b *workbook) number(value float64, styleIndex int) (string, tabular.Kind) {
	const lastDay, day = 2958465, 24 * 60 * 60 * 1000
	var s style
	if styleIndex >= 0 && styleIndex < len(b.styles) {
		s = b.styles[styleIndex]
	}
	if !s.date && !s.clock || !(value >= 0 && value < lastDay+1) {
		text := cell.Format(value)
		if k := tabular.NumberKind(text); k != tabular.IntegerKind || value < 0 || len(text) >= s.digits {
			return text, k
		}
		return strings.Repeat("0", min(s.digits, 32)-len(text)) + text, tabular.TextKind
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if value < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel counts 29 February 1900.
	}
	milliseconds := int64(math.Round(value * day))
	switch moment := time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC(); {
	case !s.date && value < 1:
		return moment.Format("15:04:05.999"), tabular.TextKind
	case !s.clock && milliseconds%day == 0:
		return moment.Format(time.DateOnly), tabular.DateKind
	default:
		return moment.Format(tabular.TimestampLayout), tabular.TimestampKind
	}
}
