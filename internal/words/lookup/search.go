package lookup

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
)

// A search looks the literals of one query up in one vocabulary.
type search struct {
	vocabulary *vocab.Vocabulary
	fields     []number.Field
	folded     bool
	spansEach  int
	err        error

	// lists has the tokens of the runs that are listed, which start as the irregular ones.
	lists, irregular []vocab.List
	listed           vocab.Runs
	// openStart has the irregular tokens that do not start spaced, by their first byte,
	// and openEnd those that do not end spaced, by their last.
	openStart, openEnd chains
	// odd holds the tokens that start or end within a character. They cannot be folded alone.
	odd    clause
	buffer []byte
}

// chains lists tokens by a byte. A token is its list's index times vocab.ListTokens, plus its own, plus 1.
type chains struct {
	first [256]uint32
	next  []uint32 // by token; 0 after the last
}

func (c *chains) add(b byte, token uint32) {
	c.next[token] = c.first[b]
	c.first[b] = token
}

// anyOpen reports whether the test holds for one of the tokens that are listed by a byte.
func (s *search) anyOpen(c *chains, b byte, test func(text []byte) bool) bool {
	for token := c.first[b]; token != 0; token = c.next[token] {
		list := &s.irregular[(token-1)/vocab.ListTokens]
		if test(s.normal(list.Token(int(token-1) % vocab.ListTokens))) {
			return true
		}
	}
	return false
}

func newSearch(a *arena.Arena, v *vocab.Vocabulary, fields []number.Field, folded bool) (*search, error) {
	s := &search{vocabulary: v, fields: fields, folded: folded}
	s.irregular, s.err = v.IrregularTokens()
	s.lists = s.irregular
	s.listed = v.IrregularRuns()
	s.openStart.next = arena.Dirty[uint32](a, v.Irregular+1)
	s.openEnd.next = arena.Dirty[uint32](a, v.Irregular+1)
	for i := range s.irregular {
		list := &s.irregular[i]
		for j, flags := range list.Flags {
			if flags != token.Spaced {
				s.noteOpen(list, j, uint32(i*vocab.ListTokens+j+1))
			}
		}
	}
	return s, s.err
}

func (s *search) fail(err error) { s.err = cmp.Or(s.err, err) }

func (s *search) fieldPosition(i int) uint32 { return uint32(s.vocabulary.Marks - len(s.fields) + i) }

func (s *search) noteOpen(list *vocab.List, i int, token uint32) {
	text, flags := list.Token(i), list.Flags[i]
	first, last := text[0], text[len(text)-1]
	if s.folded && first|last < utf8.RuneSelf {
		first, last = byte(literal.Fold(rune(first))), byte(literal.Fold(rune(last)))
	} else if s.folded {
		if !utf8.Valid(text) {
			s.odd = append(s.odd, list.Positions[i])
			return
		}
		text = s.normal(text)
		first, last = text[0], text[len(text)-1]
	}
	if flags&kernel.StartsSpaced == 0 {
		s.openStart.add(first, token)
	}
	if flags&kernel.EndsSpaced == 0 {
		s.openEnd.add(last, token)
	}
}

// normal returns text in the form that is compared. The result is valid until the next call.
func (s *search) normal(text []byte) []byte {
	if !s.folded {
		return text
	}
	s.buffer = literal.AppendFolded(s.buffer[:0], text)
	return s.buffer
}

// literal returns a clause for each of the literal's longest spans.
func (s *search) literal(l literal.Literal) (d demand) {
	p := s.newPattern(l)
	for _, sp := range p.longestSpans(s.spansEach) {
		// Short spans add little beside a rare long one, and would take all the tokens to be decoded.
		if len(d) > 0 && len(d[0]) <= 16 && s.vocabulary.Irregular < s.vocabulary.Tokens && sp.to-sp.from < 8 {
			break
		}
		if c, ok := s.holding(p, sp); ok {
			d = append(d, c).strongest()
		}
		if len(d) > 0 && len(d[0]) == 0 {
			break
		}
	}
	return d
}

// holding returns the entries within which the span may lie. It is not ok if there are too many.
func (s *search) holding(p *pattern, sp span) (c clause, ok bool) {
	text := p.text[sp.from:sp.to]
	c = slices.Clone(s.odd)
	for i := range s.fields {
		if s.mayBeIn(&s.fields[i], text) {
			c = append(c, s.fieldPosition(i))
		}
	}
	var fingerprint kernel.Fingerprint
	s.allow(&fingerprint, text)
	s.readTokensHolding(text)
	for i := range s.lists {
		c = s.appendHolding(c, &s.lists[i], &fingerprint, p, sp)
	}
	return c, len(c) <= maxTokens
}

// readTokensHolding adds to the lists the runs in which a token may hold text.
func (s *search) readTokensHolding(text []byte) {
	runs, all := s.vocabulary.RunsHolding(text, s.folded)
	s.listed.Join(runs)
	var err error
	if all {
		// The vocabulary keeps these, for whoever needs them next.
		s.lists, err = s.vocabulary.AllTokens()
	} else if runs.Count() > 0 {
		var more []vocab.List
		more, err = s.vocabulary.TokensIn(runs)
		s.lists = slices.Concat(s.lists, more)
	}
	s.fail(err)
}

func (s *search) allow(f *kernel.Fingerprint, text []byte) {
	if s.folded {
		literal.Allow(f, 0, literal.Literal(literal.AppendRunes(nil, text)).RarestPart(), true)
		return
	}
	// A span may start within a character, so it is taken byte by byte.
	var l literal.Literal
	for _, b := range text {
		r, _ := literal.Decode([]byte{b})
		l = append(l, r)
	}
	literal.Allow(f, 0, l.RarestPart(), false)
}

func (s *search) appendHolding(c clause, list *vocab.List, f *kernel.Fingerprint, p *pattern, sp span) clause {
	for at, i := f.Find(list.Text), 0; at < len(list.Text) && len(c) <= maxTokens; at += f.Find(list.Text[at:]) {
		skipped, _ := slices.BinarySearch(list.Starts[i:], uint32(at+1))
		i += skipped - 1
		if p.fits(s.normal(list.Token(i)), list.Flags[i], sp) {
			c = append(c, list.Positions[i])
		}
		at = int(list.Starts[i+1])
	}
	return c
}

// mayBeIn reports whether a number of the field may hold text.
func (s *search) mayBeIn(f *number.Field, text []byte) bool {
	allowed := s.normal([]byte(f.Bytes()))
	return !slices.ContainsFunc(text, func(b byte) bool { return bytes.IndexByte(allowed, b) < 0 })
}
