// Package transport poses a fit's problem to the solver. Two scaled sides, the source's classes
// and the domains' weights go in, and a plan comes out. It also describes new points to that
// plan, and reads from it how classes arrive in the target.
//
// To refine a problem is to give it a class term, which draws each class of the source to the
// target points where it is likely.
package transport
