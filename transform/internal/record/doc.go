// Package record holds the parts of a saved model that know nothing of its settings. One function both
// writes and reads each part, and the order of its calls is the format.
package record
