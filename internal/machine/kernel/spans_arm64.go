//go:build !purego

package kernel

func gather(entries []uint32, spans []Span, parts, out []uint32, limit int) int {
	if active >= neon && len(entries) > 0 {
		return gatherNEON(entries, spans, parts, out, limit)
	}
	return gatherPortable(entries, spans, parts, out, limit)
}

//go:noescape
func gatherNEON(entries []uint32, spans []Span, parts, out []uint32, limit int) int
