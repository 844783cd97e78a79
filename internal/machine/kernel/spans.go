package kernel

// A Span is a run of at most 255 elements of an array: its start, above a byte for its length.
type Span uint32

// SpanSlack is the room that Gather needs past the last span, and past the limit of its output.
const SpanSlack = 256 + 16

// NewSpan returns the span of n elements from start.
func NewSpan(start, n int) Span { return Span(start<<8 | n) }

// In returns the span's elements.
func (s Span) In(array []uint32) []uint32 { return array[s>>8:][:s&0xff] }

// Gather writes the parts that each entry spans to out. It stops once they pass len(out)-SpanSlack,
// and returns their number. Every entry must index spans, and every span must lie within parts.
// The entries are used up.
func Gather(entries []uint32, spans []Span, parts, out []uint32) int {
	parts = parts[:len(parts)+SpanSlack]
	limit := len(out[SpanSlack:])
	return gather(entries, spans, parts, out, limit)
}

// A first loop puts each entry's span in its place, so that the cache misses overlap.
func gatherPortable(entries []uint32, spans []Span, parts, out []uint32, limit int) int {
	for i, entry := range entries {
		entries[i] = uint32(*item(spans, entry))
	}
	n := 0
	for _, span := range entries {
		from, length := int(span>>8), int(span&0xff)
		// Most spans are short, and a fixed size spares a branch on their length.
		move32(out, n, parts, from)
		for done := 8; done < length; done += 8 {
			move32(out, n+done, parts, from+done)
		}
		n += length
		if n > limit {
			break
		}
	}
	return n
}
