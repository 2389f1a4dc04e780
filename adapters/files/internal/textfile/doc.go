// Package textfile decodes text, and splits it into lines.
package textfile
