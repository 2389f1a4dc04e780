// Package markup writes HTML in which all text is escaped.
package markup

import (
	"html"
	"strings"
	"unicode"
)

// Text returns text that is safe between tags and in a quoted attribute.
func Text(text string) string { return html.EscapeString(Printable(text)) }

// Printable replaces what HTML or XML cannot hold, and line breaks.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == 0xfffe || r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Table returns a table whose rows each begin with a heading. The caption and the
// header may be empty. The class keeps Jupyter from reading $ as mathematics.
func Table(caption string, header []string, rows [][]string) string {
	var b strings.Builder
	b.WriteString(`<table class="tex2jax_ignore mathjax_ignore">`)
	if caption != "" {
		b.WriteString("<caption>" + Text(caption) + "</caption>")
	}
	if header != nil {
		b.WriteString("<thead><tr>")
		for _, name := range header {
			b.WriteString(`<th scope="col">` + Text(name) + "</th>")
		}
		b.WriteString("</tr></thead>")
	}
	b.WriteString("<tbody>\n")
	for _, row := range rows {
		b.WriteString(`<tr><th scope="row">` + Text(row[0]) + "</th>")
		for _, text := range row[1:] {
			if header == nil {
				b.WriteString(`<td style="text-align:left">` + Text(text) + "</td>")
			} else {
				b.WriteString("<td>" + Text(text) + "</td>")
			}
		}
		b.WriteString("</tr>\n")
	}
	return b.String() + "</tbody></table>\n"
}
