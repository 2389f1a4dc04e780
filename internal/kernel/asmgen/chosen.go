package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// chosen takes the squared distances from some rows to four scattered points at a time.
func chosen(name string, rows int) {
	function(name)
	i, dim := zeroIndex(), Load(Param("dim"), GP64())
	stride := GP64()
	IMUL3Q(U8(8), dim, stride)
	loop(i, "columns", func() {
		k, y, columns := zeroIndex(), Load(Param("y").Base(), GP64()), elements("columns", i, 4)
		var points [4]Mem
		for lane := range points {
			points[lane] = Mem{Base: GP64(), Index: k, Scale: 8}
			MOVLQSX(columns.Offset(4*lane), points[lane].Base)
			IMULQ(stride, points[lane].Base)
			ADDQ(y, points[lane].Base)
		}
		ahead, last := GP64(), Load(Param("columns").Len(), GP64())
		LEAQ(Mem{Base: i, Disp: 12}, ahead)
		CMPQ(ahead, last)
		CMOVQGE(i, ahead)
		for lane := range points {
			next := GP64()
			MOVLQSX(elements("columns", ahead, 4).Offset(4*lane), next)
			IMULQ(stride, next)
			PREFETCHT0(Mem{Base: y, Index: next, Scale: 1})
		}
		var sums []VecVirtual
		for range rows {
			sums = append(sums, zeroVector())
		}
		x := Load(Param("x").Base(), GP64())
		Label("coordinate")
		front, back, row := YMM(), XMM(), GP64()
		for half, v := range []Register{front.AsX(), back} {
			VMOVSD(points[2*half], v)
			VMOVHPD(points[2*half+1], v, v)
		}
		VINSERTF128(U8(1), back, front, front)
		LEAQ(Mem{Base: x, Index: k, Scale: 8}, row)
		for r, sum := range sums {
			value := YMM()
			VBROADCASTSD(Mem{Base: row}, value)
			if squaredDistance(value, front, sum); r+1 < rows {
				ADDQ(stride, row)
			}
		}
		INCQ(k)
		CMPQ(k, dim)
		JLT(LabelRef("coordinate"))

		dst, dstStride := elements("dst", i, 8), Load(Param("dstStride"), GP64())
		for _, sum := range sums {
			VMOVUPD(sum, dst)
			LEAQ(Mem{Base: dst.Base, Index: dstStride, Scale: 8}, dst.Base)
		}
	})
	finish()
}
