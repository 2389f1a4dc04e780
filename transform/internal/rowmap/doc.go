// Package rowmap moves rows from one side to the other. A solved problem goes in, and a [Map]
// comes out, which takes fitted or new points to their images: the mapped points.
//
// The barycentric map takes a point to the mean of those to which the plan sends its mass. An
// exact plan has no smoothing to extend, so under it a point moves as the nearest fitted one
// did. The quantile map then gives each column the target's distribution. The linear map is one
// affine map for all points. A correction is an inverse map that changes a point no more than
// a model trained on the source needs. A partial map takes only some of the points through another.
package rowmap
