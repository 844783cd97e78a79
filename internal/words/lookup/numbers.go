package lookup

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// addNumber adds the values that a field's number must have if it lies from start up to end, which may be outside the pattern.
func (s *search) addNumber(c *Clause, p *pattern, field, start, end int) {
	f, size := &s.fields[field], end-start
	runsIn := p.startsWord && start < 0 && f.InWord(size, -start-1)
	runsOn := p.endsWord && end > len(p.text) && f.InWord(size, len(p.text)-start)
	if runsIn || runsOn {
		return
	}
	test, ok := f.Agreeing(p.text, s.folded, start, size)
	if n := (Number{field, test}); ok && !slices.Contains(c.Numbers[max(len(c.Numbers)-recentTests, 0):], n) {
		c.Numbers = append(c.Numbers, n)
	}
}

// A number that starts before the pattern has the same test for each of its sizes, and those come within recentTests of each other.
const recentTests = kernel.SlotText

// mayBeIn reports whether the numbers of a field have every byte of text.
func (s *search) mayBeIn(field int, text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return bytes.IndexByte(s.fieldBytes[field], b) < 0 })
}

// addNumbersOver adds the numbers within which the span may lie.
func (s *search) addNumbersOver(c *Clause, p *pattern, sp span) {
	for i := range s.fields {
		if !s.mayBeIn(i, p.text[sp.from:sp.to]) {
			continue
		}
		flags := s.fields[i].Flags()
		least, most := s.fields[i].Sizes()
		for size := least; size <= most; size++ {
			for start := sp.to - size; start <= sp.from; start++ {
				if p.canStart(start, flags) && p.canEnd(start+size, flags) {
					s.addNumber(c, p, i, start, start+size)
				}
			}
		}
	}
}

func (s *search) mayOverlapNumber(p *pattern) bool {
	var c Clause
	for at := 0; at < len(p.text) && len(c.Numbers) == 0; at++ {
		s.addNumbersOver(&c, p, span{at, at + 1})
	}
	return len(c.Numbers) > 0
}

// addNumbersEnding adds the numbers that do not end spaced, and may end at an offset.
func (s *search) addNumbersEnding(c *Clause, p *pattern, at int) {
	for i := range s.fields {
		flags := s.fields[i].Flags()
		if flags&kernel.EndsSpaced != 0 || !s.mayBeIn(i, p.text[at-1:at]) {
			continue
		}
		least, most := s.fields[i].Sizes()
		for size := least; size <= most; size++ {
			if p.canStart(at-size, flags) {
				s.addNumber(c, p, i, at-size, at)
			}
		}
	}
}

// addNumbersStarting adds the numbers that do not start spaced, and may start at an offset.
func (s *search) addNumbersStarting(c *Clause, p *pattern, at int) {
	for i := range s.fields {
		flags := s.fields[i].Flags()
		if flags&kernel.StartsSpaced != 0 || !s.mayBeIn(i, p.text[at:at+1]) {
			continue
		}
		least, most := s.fields[i].Sizes()
		for size := least; size <= most; size++ {
			if p.canEnd(at+size, flags) {
				s.addNumber(c, p, i, at, at+size)
			}
		}
	}
}
