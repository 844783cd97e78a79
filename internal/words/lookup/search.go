package lookup

import (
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

// In prose a span of up to rareTokens tokens spares most blocks. Beside it, one shorter than shortSpan
// adds little, and has so few grams that the signature would let most runs through.
const (
	rareTokens = 16
	shortSpan  = 8
)

// A search looks the literals of one query up in one vocabulary.
type search struct {
	vocabulary *vocab.Vocabulary
	fields     []number.Field
	folded     bool
	spansEach  int
	inNumbers  bool
	err        error
	// fieldBytes has, by field, the bytes that its numbers may have, in the form that is compared.
	fieldBytes [][]byte
	// spells has the bytes that the text may have, likewise.
	spells [256]bool

	// lists has the tokens of the runs that are listed, which start as the irregular ones.
	lists, irregular []vocab.List
	listed           vocab.Runs
	// openStart has the irregular tokens that do not start spaced, by their first byte,
	// and openEnd those that do not end spaced, by their last.
	openStart, openEnd chains
	// odd holds the tokens that start or end within a character. They cannot be folded alone.
	odd    []uint32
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

// open returns the positions of those tokens listed by a byte for which the test holds.
func (s *search) open(c *chains, b byte, test func(text []byte, flags byte) bool) (positions []uint32) {
	for token := c.first[b]; token != 0; token = c.next[token] {
		list, i := &s.irregular[(token-1)/vocab.ListTokens], int(token-1)%vocab.ListTokens
		if test(s.normal(list.Token(i)), list.Flags[i]) {
			positions = append(positions, list.Positions[i])
		}
	}
	return positions
}

// noteBytes needs no token to be decoded.
func (s *search) noteBytes() {
	var held []byte
	for b := range len(s.spells) {
		if s.vocabulary.MayHold(byte(b)) {
			held = append(held, byte(b))
		}
	}
	for i := range s.fields {
		s.fieldBytes = append(s.fieldBytes, slices.Clone(s.normal([]byte(s.fields[i].Bytes()))))
		held = append(held, s.fieldBytes[i]...)
	}
	s.spells[' '] = true
	for _, b := range held {
		s.spells[b] = true
		if s.folded && b < utf8.RuneSelf {
			s.spells[literal.Fold(rune(b))] = true
		}
	}
}

// maySpell is false only if the text lacks a byte of the literal.
func (s *search) maySpell(l literal.Literal) bool {
	return !slices.ContainsFunc(s.spell(l), func(b byte) bool {
		// K and S are also what two letters beyond ASCII fold to.
		hasOtherSpellings := s.folded && (b >= utf8.RuneSelf || b == 'K' || b == 'S')
		return !s.spells[b] && !hasOtherSpellings
	})
}

// spell returns the literal's text as normal does.
func (s *search) spell(l literal.Literal) (text []byte) {
	for _, r := range l.Text() {
		text = literal.Encode(text, r)
	}
	return s.normal(text)
}

func (s *search) listIrregular(a *arena.Arena) {
	v := s.vocabulary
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
}

func (s *search) fail(err error) { s.err = cmp.Or(s.err, err) }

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
	if !s.maySpell(l) {
		return never()
	}
	p := s.newPattern(l)
	s.inNumbers = s.inNumbers || s.mayOverlapNumber(p)
	for _, sp := range p.longestSpans(s.spansEach) {
		hasRare := len(d) > 0 && d[0].count() <= rareTokens && s.vocabulary.Marks == 0
		if d.isNever() || hasRare && s.vocabulary.HasSignature() && sp.to-sp.from < shortSpan {
			break
		}
		c, ok := s.holding(p, sp)
		// Nothing tells how common a clause with numbers is, so one for mere punctuation could displace a better one.
		if ok && (len(d) == 0 || len(c.Numbers) == 0 || !p.isPunctuation(sp)) {
			d = append(d, c).strongest()
		}
	}
	// An escape is told by its backslash. Its digits would only have the values of numbers read.
	if len(d) > 0 && len(d[0].Numbers) == 0 && p.text[0] == '\\' {
		d = slices.DeleteFunc(d, func(c Clause) bool { return len(c.Numbers) > 0 })
	}
	return d
}

// holding returns the clause for a span. It is not ok if that has too many tokens.
func (s *search) holding(p *pattern, sp span) (c Clause, ok bool) {
	c.Tokens = slices.Clone(s.odd)
	// A folded letter is never longer than its other cases.
	if len(s.odd) == 0 {
		c.Size = sp.to - sp.from
	}
	for at := sp.from + 1; at < sp.to; at++ {
		c.add(p.ending[at])
		c.add(p.starting[at])
	}
	s.addNumbersOver(&c, p, sp)

	text := p.text[sp.from:sp.to]
	var fingerprint kernel.Fingerprint
	s.allow(&fingerprint, text)
	s.readTokensHolding(text)
	for i := range s.lists {
		c.Tokens = s.appendHolding(c.Tokens, &s.lists[i], &fingerprint, p, sp)
	}
	return c, len(c.Tokens) <= maxTokens
}

// readTokensHolding adds to the lists the runs in which a token may hold text.
func (s *search) readTokensHolding(text []byte) {
	runs, most := s.vocabulary.RunsHolding(text, s.folded)
	s.listed.Join(runs)
	var err error
	if most {
		s.listed = s.vocabulary.AllRuns()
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

func (s *search) appendHolding(c []uint32, list *vocab.List, f *kernel.Fingerprint, p *pattern, sp span) []uint32 {
	for at, i := f.Find(list.Text), 0; at < len(list.Text) && len(c) <= maxTokens; at += f.Find(list.Text[at:]) {
		i = list.TokenAt(at, i)
		if p.fits(s.normal(list.Token(i)), list.Flags[i], sp) {
			c = append(c, list.Positions[i])
		}
		at = int(list.Starts[i+1])
	}
	return c
}
