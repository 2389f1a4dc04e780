// Package lake recognizes tables that are more than their files.
package lake

import (
	"errors"
	"strings"
)

// Logs names the folders in which such tables record which of their files count.
var Logs = []string{"_delta_log", ".hoodie"}

// ErrTable refuses one.
var ErrTable = errors.New("it is a Delta or Hudi table, or lies in one, whose files may hold deleted rows; export it first")

// Within reports whether a folder above a path, with slashes, has a log.
func Within(path string, exists func(log string) bool) bool {
	for end := strings.LastIndex(path, "/"); end > 0 && path[end-1] != '/'; end = strings.LastIndex(path[:end], "/") {
		for _, log := range Logs {
			if exists(path[:end+1] + log) {
				return true
			}
		}
	}
	return false
}
