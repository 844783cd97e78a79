package match

import "bytes"

// A Matcher is one goroutine's engine for a Pattern.
type Matcher struct {
	pattern *Pattern
	walker  *walker
	dfa     *dfa
	threads [2][]thread

	word []rune
	row  []int
}

// NewMatcher returns an engine for the pattern.
func (p *Pattern) NewMatcher() *Matcher {
	m := &Matcher{pattern: p}
	if !p.options.Fuzzy {
		m.walker = newWalker(p.program)
		m.dfa = newDFA(m.walker, p.options.CRLF)
	}
	return m
}

// NextLine returns the first matching line of text, with its newline, or
// len(text) twice. Text is whole lines, each with a newline.
func (m *Matcher) NextLine(text []byte) (start, end int) {
	fingerprint := m.pattern.fingerprint
	for fingerprint != nil {
		at := end + fingerprint.Find(text[end:])
		if at == len(text) {
			return at, at
		}
		if start, end = lineAround(text, at); m.dfa.find(text[start:end]) >= 0 {
			return start, end
		}
	}
	var at int
	if m.pattern.options.Fuzzy {
		at, _ = m.nextWord(text, 0)
	} else {
		at = m.dfa.find(text)
	}
	if at < 0 {
		return len(text), len(text)
	}
	return lineAround(text, at)
}

func lineAround(text []byte, at int) (start, end int) {
	return bytes.LastIndexByte(text[:at], '\n') + 1, at + bytes.IndexByte(text[at:], '\n') + 1
}

// Spans calls yield with each match in a line without its newline, but not with empty ones.
func (m *Matcher) Spans(line []byte, yield func(start, end int) bool) {
	next := m.nextSpan
	if m.pattern.options.Fuzzy {
		next = m.nextWord
	}
	if m.pattern.options.CRLF {
		line = bytes.TrimSuffix(line, []byte{'\r'})
	}
	for start, end := next(line, 0); start >= 0 && yield(start, end); {
		start, end = next(line, end)
	}
}
