package kernel

// Chosen sets the row-major matrix dst to the squared distances from each row of x to some rows
// of y, which must exist. They have the bits that Pairwise gives.
func Chosen(dst, x, y []float64, dim int, columns []int32) {
	n := len(columns)
	eachHeight(len(x)/dim, dim, func(i, height, _ int) {
		dst, x := dst[i*n:][:height*n], x[i*dim:][:height*dim]
		k := n &^ (chosenPoints - 1)
		if k > 0 {
			chosen(dst, n, x, y, dim, columns[:k])
		}
		if k < n {
			var edge [tileRows * chosenPoints]float64
			last := [chosenPoints]int32{columns[k], columns[k], columns[k], columns[k]}
			copy(last[:], columns[k:])
			chosen(edge[:], chosenPoints, x, y, dim, last[:])
			for r := range height {
				copy(dst[r*n+k:(r+1)*n], edge[r*chosenPoints:])
			}
		}
	})
}

const chosenPoints = 4

// chosen takes one row of x or a tile's rows, and a multiple of chosenPoints.
func chosen(dst []float64, dstStride int, x, y []float64, dim int, columns []int32) {
	switch {
	case !useVector:
		chosenGo(dst, dstStride, x, y, dim, columns)
	case len(x) == dim:
		chosenRowVector(dst, dstStride, x, y, dim, columns)
	default:
		chosenTileVector(dst, dstStride, x, y, dim, columns)
	}
}

func chosenGo(dst []float64, dstStride int, x, y []float64, dim int, columns []int32) {
	for j := 0; j < len(columns); j += chosenPoints {
		point := func(k int) []float64 { return y[int(columns[j+k])*dim:][:dim] }
		a, b, c, d := point(0), point(1), point(2), point(3)
		for r := range len(x) / dim {
			var s0, s1, s2, s3 float64
			for k, v := range x[r*dim:][:dim] {
				s0, s1, s2, s3 = s0+square(v-a[k]), s1+square(v-b[k]), s2+square(v-c[k]), s3+square(v-d[k])
			}
			*(*[chosenPoints]float64)(dst[r*dstStride+j:]) = [chosenPoints]float64{s0, s1, s2, s3}
		}
	}
}

// Blend adds to dst some rows of the row-major matrix of values, each times its share.
func Blend(dst, values, shares []float64, rows []int32) {
	row := func(k int) []float64 { return values[int(rows[k])*len(dst):][:len(dst)] }
	k := 0
	for ; k+4 <= len(rows); k += 4 {
		a, b, c, d, s := row(k), row(k+1), row(k+2), row(k+3), (*[4]float64)(shares[k:])
		s0, s1, s2, s3 := s[0], s[1], s[2], s[3]
		for j := range dst {
			dst[j] += (s0*a[j] + s1*b[j]) + (s2*c[j] + s3*d[j])
		}
	}
	for ; k < len(rows); k++ {
		for j, value := range row(k) {
			dst[j] += shares[k] * value
		}
	}
}

// Within appends the positions of the values that are not above a bound.
func Within(dst []int32, values []float64, bound float64) []int32 {
	for j, value := range values {
		if !(value > bound) {
			dst = append(dst, int32(j))
		}
	}
	return dst
}
