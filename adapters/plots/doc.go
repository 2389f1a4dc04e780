// Package plots shows what an adaptation did: as figures and tables that render in a
// gophernotes cell, as SVG and PNG files, or as one HTML page.
//
//	job                                        call
//	Write a page for someone who is to decide  Page.Write
//	Show the first rows of a frame             Head
//	Draw both tables and the mapped rows       Points
//	Compare the constraints                    Plans, Outliers
//	Inspect a solve                            Perplexities, Convergence
//
// Figures draw a seeded sample of large tables, and project more than two features
// on their first two principal components. Names and labels are always drawn as text.
package plots
