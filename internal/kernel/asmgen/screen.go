package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// screen tests six rows against 16 points at a time, which fill one wide register or two others.
func screen() {
	function("screen")
	const rows, unitBytes = spec.TileRows, 64
	marks, least, x := Load(Param("marks").Base(), GP64()), Load(Param("least").Base(), GP64()), Load(Param("x").Base(), GP64())
	stride, dim, starts := Load(Param("stride"), GP64()), Load(Param("dim"), GP64()), GP64()
	IMUL3Q(U8(4*rows), dim, starts)
	ADDQ(x, starts)
	u := zeroIndex()

	Label("unit")
	panel, reaches, coordinates := GP64(), GP64(), GP64()
	MOVL(elements("units", u, 4), reaches.As32())
	SHLQ(U8(6), reaches)
	MOVQ(reaches, panel)
	IMULQ(dim, panel)
	ADDQ(Load(Param("packed").Base(), GP64()), panel)
	ADDQ(Load(Param("reaches").Base(), GP64()), reaches)
	MOVQ(x, coordinates)
	parts := unitBytes / (8 * lanes)
	var sums [rows][]VecVirtual
	for r := range sums {
		for range parts {
			sum := vector()
			VBROADCASTSS(Mem{Base: starts, Disp: 4 * r}, sum)
			sums[r] = append(sums[r], sum)
		}
	}

	Label("coordinate")
	var points []VecVirtual
	for part := range parts {
		points = append(points, vector())
		VMOVUPS(Mem{Base: panel, Disp: 8 * lanes * part}, points[part])
	}
	for r := range sums {
		value := vector()
		VBROADCASTSS(Mem{Base: coordinates, Disp: 4 * r}, value)
		for part, sum := range sums[r] {
			difference := vector()
			VSUBPS(points[part], value, difference)
			VFMADD231PS(difference, difference, sum)
		}
	}
	ADDQ(U8(unitBytes), panel)
	ADDQ(U8(4*rows), coordinates)
	CMPQ(coordinates, starts)
	JCS(LabelRef("coordinate"))

	lowest, stored := sums[0][0], Mem{Base: least, Index: u, Scale: 4}
	for part := range parts {
		reach, at := vector(), GP64()
		VMOVUPS(Mem{Base: reaches, Disp: 8 * lanes * part}, reach)
		LEAQ(Mem{Base: marks, Index: u, Scale: 2, Disp: part}, at)
		for r := range sums {
			VSUBPS(reach, sums[r][part], sums[r][part])
			storeSigns(sums[r][part], Mem{Base: at})
			if sums[r][part] != lowest {
				VMINPS(sums[r][part], lowest, lowest)
			}
			LEAQ(Mem{Base: at, Index: stride, Scale: 8}, at)
		}
	}
	result := singleFold(lowest, VMINPS)
	VMINSS(stored, result, result)
	VMOVSS(result, stored)
	INCQ(u)
	CMPQ(u, Load(Param("units").Len(), GP64()))
	JLT(LabelRef("unit"))
	finish()
}

// storeSigns writes one bit for each float32 lane.
func storeSigns(v VecVirtual, to Mem) {
	if wide() {
		mask := K()
		VPMOVD2M(v, mask)
		KMOVW(mask, to)
		return
	}
	signs := GP32()
	VMOVMSKPS(v, signs)
	MOVB(signs.As8(), to)
}
