//go:build !purego && !linux

package arena

func markHuge([]byte) {}
func makeHuge([]byte) {}
