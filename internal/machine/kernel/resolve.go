package kernel

// ResolveSlack is the room that Resolve needs past its parts, and past the limit of its output.
const ResolveSlack = 16

// Resolve appends to tokens the parts up to the last of the marks, which are ascending indexes of parts, with
// what each one's copy repeats in its place. It stops before a copy that starts before the tokens or ends past
// the limit, and is then not ok. The tokens have capacity for the limit and ResolveSlack more.
func Resolve(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (_ []uint32, ok bool) {
	if len(marks) == 0 {
		return tokens, true
	}
	_, _ = parts[:marks[len(marks)-1]+ResolveSlack], tokens[:limit+ResolveSlack]
	n, ok := resolve(tokens, limit, parts, marks, copies[:len(marks)])
	return tokens[:n], ok
}

func resolvePortable(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	var next uint32
	for i, at := range marks {
		start := len(tokens) + int(at-next)
		from, end := start-int(copies[i].Distance), start+int(copies[i].Length)
		if from < 0 || end > limit {
			return len(tokens), false
		}
		tokens = append(tokens, parts[next:at]...)
		next = at + 1
		// A copy that overlaps itself doubles what it can take from with each round.
		for len(tokens) < end {
			tokens = append(tokens, tokens[from:min(len(tokens), from+end-len(tokens))]...)
		}
	}
	return len(tokens), true
}
