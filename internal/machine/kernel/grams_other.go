//go:build !amd64 || purego

package kernel

var (
	inRangeAVX2 = inRangePortable
	addGramsBMI = addGramsPortable
)
