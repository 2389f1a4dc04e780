package adapters

import "github.com/go-otari/otari/adapters/internal/table"

// DataError reports a fault in a frame. Its Table is "source", "target", or "input" for the argument of another
// method. Its Column is empty, and its Row is −1, unless one is at fault. Rows count from 0. Its Err is the cause.
type DataError = table.DataError

// Causes of a DataError, beside those that package otari lists.
var (
	ErrNoColumn   = table.ErrNoColumn
	ErrNoFeatures = table.ErrNoFeatures
	ErrMissing    = table.ErrMissing
	ErrNotNumeric = table.ErrNotNumeric
	ErrAmbiguous  = table.ErrAmbiguous
)
