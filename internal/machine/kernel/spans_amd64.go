//go:build !purego

package kernel

func gather(entries []uint32, spans []Span, parts, out []uint32, limit int) int {
	if active >= avx2 && len(entries) > 0 {
		return gatherAVX2(entries, spans, parts, out, limit)
	}
	return gatherPortable(entries, spans, parts, out, limit)
}

//go:noescape
func gatherAVX2(entries []uint32, spans []Span, parts, out []uint32, limit int) int
