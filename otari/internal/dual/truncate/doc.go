// Package truncate is kernel truncation: it proves which entries of a large plan are negligible, so that
// their costs need not be computed. Package dual defines the terms.
//
// An entry is negligible if its cost exceeds the reach of its row plus that of its column, where
// a reach is a potential less the smoothing times the negligible level. For each block of rows and
// tile of columns, a [Truncation] holds a lower bound on that excess, the margin. As the reaches move,
// a margin falls by the most that any of its rows' and any of its columns' have risen. A tile whose
// margin is gone is looked at, which measures the margin afresh. The first margins are bounds from pivots.
// Where the costs have a screen, which tests pairs in float32, that does the looking, and only the columns that it marks are computed.
//
// A [Search] does the same without margins, for rows that are each solved once.
package truncate
