//go:build !purego && !linux

package arena

func adviseHugePages([]byte) {}
