// Package domains joins the domains of one side. Points with their domains go in, and an
// [Alignment] comes out, which shifts and scales each domain onto the others and weights it.
//
// A domain is a site, batch or subject within the source or the target, never a whole side.
// Its fit, from 0 to 1, says how like the target one of the source's domains is.
package domains
