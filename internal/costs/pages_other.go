//go:build !linux

package costs

func preferHugePages([]float64) {}
