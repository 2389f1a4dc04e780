// Package record reads and writes the model section of a file, in every version. One function both writes and reads
// each part, and the order of its calls is the format. What an older version lacks is made up once, by [Decode].
package record
