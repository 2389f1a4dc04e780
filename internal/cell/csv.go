package cell

import (
	"math"
	"strings"
	"unicode"
)

// AppendText appends a cell of text to a line of CSV. It is in quotes if any reader might split or trim it, and
// follows an apostrophe if a spreadsheet would run it.
func AppendText(line []byte, text string) []byte {
	if isFormula(text) {
		text = "'" + text
	}
	if !strings.ContainsAny(text, ",;|\t\"\r\n") && strings.TrimSpace(text) == text {
		return append(line, text...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// AppendRow appends a line of CSV, without its ending.
func AppendRow(line []byte, cells []string) []byte {
	for k, text := range cells {
		if k > 0 {
			line = append(line, ',')
		}
		line = AppendText(line, text)
	}
	return line
}

// Unguard returns a cell of CSV without the apostrophe that AppendText gives it.
func Unguard(text string) string {
	if strings.HasPrefix(text, "'") && isFormula(text) {
		return text[1:]
	}
	return text
}

// isFormula reports whether text begins as one does, after any apostrophes of its own. A number is none, and nor are
// bare signs such as +/+.
func isFormula(text string) bool {
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) })
	if text == "" || !strings.Contains("=+-@", text[:1]) {
		return false
	}
	operand := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '"' }
	return strings.ContainsFunc(text, operand) && math.IsNaN(Value(text, '.')) && math.IsNaN(Value(text, ','))
}
