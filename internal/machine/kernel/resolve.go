package kernel

// ResolveSlack is the room that Resolve needs past its parts, and past the limit of its output.
const ResolveSlack = 16

// Resolve reads copies as Read does, but may leave their room as it is. It appends to tokens the parts up to the last of
// the marks, with what each one's copy repeats in its place. It stops before a copy that starts before the tokens or ends
// past the limit. It is then not ok, and the reader is of no more use. The tokens have capacity for the limit and ResolveSlack more.
func (r *CopyReader) Resolve(c *CopyCode, tokens []uint32, limit int, parts, marks []uint32, room []Copy) (_ []uint32, ok bool) {
	if len(marks) == 0 {
		return tokens, true
	}
	_, _ = parts[:marks[len(marks)-1]+ResolveSlack], tokens[:limit+ResolveSlack]
	_ = r.Side[int(r.Place/8)+len(marks)*MostCopyBits/8+8]
	n, ok := resolve(r, c, tokens, limit, parts, marks, room[:len(marks)])
	return tokens[:n], ok
}

// It moves sixteen tokens at a time whatever their number, so that most stretches take one round.
func resolvePortable(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	n = len(tokens)
	tokens, parts = tokens[:cap(tokens)], parts[:cap(parts)]
	next := 0
	for i, at := range marks {
		length, distance := int(item(copies, i).Length), int(item(copies, i).Distance)
		start := n + int(at) - next
		end := start + length
		if uint(start) < uint(distance) || uint(end) > uint(limit) {
			return n, false
		}
		move64(tokens, n, parts, next)
		for done := 16; n+done < start; done += 16 {
			move64(tokens, n+done, parts, next+done)
		}
		n, next = end, int(at)+1

		// A round may not need tokens that it writes itself.
		if distance < 16 && distance < length {
			for to := start; to < end; to++ {
				*item(tokens, to) = *item(tokens, to-distance)
			}
			continue
		}
		for to := start; to < end; to += 16 {
			move64(tokens, to, tokens, to-distance)
		}
	}
	return n, true
}
