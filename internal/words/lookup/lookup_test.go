package lookup_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/lookup"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
)

// A piece is a token, or the picture of a field, and its spacing.
type piece struct {
	text  string
	flags byte
	base  uint32
}

// A model has tokens and fields that no splitter need have made.
type model struct {
	vocabulary *vocab.Vocabulary
	numbers    *number.Decoder
	positions  map[piece]uint32
}

func newModel(t *testing.T, tokens, fields []piece, layout vocab.Layout) *model {
	t.Helper()
	a := new(arena.Arena)
	table := token.NewTable(a, 0)
	table.Reserve(len(fields))
	for _, p := range tokens {
		table.Add([]byte(p.text), p.flags)
	}
	sorted := vocab.SortTokens(a, table, layout)
	ranking, err := vocab.Rank(sorted, nil, slices.Repeat([]uint32{1}, table.Len()), testkit.Code(t, "D235"))
	testkit.Check(t, err)
	var stored vocab.Stored
	sorted.Encode(&stored)
	ranking.Encode(&stored)
	stored, err = vocab.Parse(a, &vocab.Fields{Rest: stored.Append(nil)}, len(fields), 1<<20)
	testkit.Check(t, err)

	m := &model{vocabulary: stored.Open(a, 1), numbers: newFields(a, fields), positions: map[piece]uint32{}}
	lists, err := m.vocabulary.AllTokens()
	testkit.Check(t, err)
	for _, list := range lists {
		for i, position := range list.Positions {
			m.positions[piece{text: string(list.Token(i)), flags: list.Flags[i]}] = position
		}
	}
	return m
}

// newFields writes the side tables by the format's specification, with empty tables of values.
func newFields(a *arena.Arena, fields []piece) *number.Decoder {
	out := entropy.NewWriter(0)
	for _, f := range fields {
		out.Bits(uint32(len(f.text)), 4)
		for _, b := range f.text {
			out.Bits(uint32(strings.IndexRune("#.:,0xLU", b)), 3)
		}
		out.Bits(f.base, 2)
		out.Bits(uint32(f.flags/kernel.EndsSpaced), 2)
		out.Bits(0, 4)
	}
	for range 1 + len(fields) {
		out.Gamma(0)
	}
	return number.ReadDecoder(a, entropy.NewReader(out.Bytes()), len(fields))
}

func (m *model) find(needs *literal.Needs) (lookup.Found, bool) {
	return lookup.Find(new(arena.Arena), m.vocabulary, m.numbers.Fields(), needs)
}

// A line is a text, and the tokens and numbers that make it.
type line struct {
	text  []byte
	flags byte
	parts []part
}

// A part is the token at a position, or if its field is not negative, a number.
type part struct {
	position uint32
	field    int
	value    uint64
	from, to int
}

func (l *line) add(p part, text []byte, flags byte) {
	if kernel.Spaces(l.flags, flags) == 1 {
		l.text = append(l.text, ' ')
	}
	p.from, p.to = len(l.text), len(l.text)+len(text)
	l.text, l.flags, l.parts = append(l.text, text...), flags, append(l.parts, p)
}

func (l *line) hasDigitsAround(at int) bool {
	return at > 0 && at < len(l.text) && len(bytes.Trim(l.text[at-1:at+1], "0123456789")) == 0
}

func (m *model) addToken(l *line, p piece) {
	l.add(part{position: m.positions[p], field: -1}, []byte(p.text), p.flags)
}

func (m *model) addNumber(l *line, field int, value uint64) {
	var slot [1]kernel.Slot
	if m.numbers.Write([]uint32{uint32(field)}, []uint64{value}, slot[:]) {
		l.add(part{field: field, value: value}, slot[0].Text(nil), slot[0].Flags())
	}
}

func (m *model) meets(l *line, clauses []lookup.Clause) bool {
	for _, c := range clauses {
		judge := number.NewJudge(len(m.numbers.Fields()))
		for _, n := range c.Numbers {
			judge.Add(n.Field, n.Test)
		}
		counts := func(p part) bool {
			if p.to-p.from < c.Size && !l.hasDigitsAround(p.from) && !l.hasDigitsAround(p.to) {
				return false
			}
			if p.field < 0 {
				return slices.Contains(c.Tokens, p.position)
			}
			return len(judge.Passing([]uint32{uint32(p.field)}, []uint64{p.value}, make([]uint32, 1))) > 0
		}
		if !slices.ContainsFunc(l.parts, counts) {
			return false
		}
	}
	return len(clauses) > 0
}

func anyOf(texts ...string) *literal.Needs {
	var choice literal.Choice
	for _, text := range texts {
		choice = append(choice, literal.AppendRunes(nil, []byte(text)))
	}
	return &literal.Needs{Any: []literal.Need{{choice}}}
}

func randomPieces(r *rand.Rand) (tokens, fields []piece) {
	spacing := func() byte {
		return [...]byte{0, kernel.StartsSpaced, kernel.EndsSpaced, token.Spaced}[min(r.IntN(6), 3)]
	}
	letters := strings.Split("a b A k K \u212a é 0 1 5 x L . : _", " ")
	for range 1 + r.IntN(40) {
		p := piece{flags: spacing()}
		for range 1 + r.IntN(1+r.IntN(9)) {
			p.text += append(letters, " ")[r.IntN(len(letters)+1)]
		}
		tokens = append(tokens, p)
	}
	for range r.IntN(4) {
		picture := []string{"#", "###", "#.#", "#:##", "0x####L", "#.###000", ".#U"}[r.IntN(7)]
		fields = append(fields, piece{picture, spacing(), r.Uint32N(3)})
	}
	return tokens, fields
}

func TestALineMeetsTheClausesOfEveryPartOfItHoweverItWasSplit(t *testing.T) {
	for seed := range 150 {
		r := testkit.Random(seed)
		tokens, fields := randomPieces(r)
		m := newModel(t, tokens, fields, vocab.Layout{RunBits: 2, Signed: seed%2 == 0, Mingled: seed%4 == 1})
		for range 30 {
			var l line
			for len(l.text) < 40 {
				if i := r.IntN(2*len(fields) + 1); i < len(fields) {
					m.addNumber(&l, i, r.Uint64N(1<<r.IntN(36)))
				} else {
					m.addToken(&l, tokens[r.IntN(len(tokens))])
				}
			}
			from := literal.CharacterStart(l.text, r.IntN(20))
			to := literal.CharacterStart(l.text, from+3+r.IntN(15))
			m.checkPart(t, &l, from, to-r.IntN(2)*max(to-from-2, 0), r.IntN(2) == 0)
		}
	}
}

func (m *model) checkPart(t *testing.T, l *line, from, to int, folded bool) {
	t.Helper()
	to = literal.CharacterStart(l.text, to)
	text := l.text[from:to]
	if folded {
		text = bytes.ToLower(text)
	}
	wanted := literal.Literal(literal.AppendRunes(nil, text))
	if from == 0 || l.text[from-1] == ' ' || l.text[from-1] == '.' {
		wanted = slices.Insert(wanted, 0, literal.WordEdge)
	}
	if l.text[to] == ' ' || l.text[to] == ':' {
		wanted = append(wanted, literal.WordEdge)
	}
	found, ok := m.find(&literal.Needs{Any: []literal.Need{{{wanted}}}, Folded: folded})
	if !ok && len(bytes.TrimSpace(text)) == 0 {
		return
	}
	inNumber := slices.ContainsFunc(l.parts, func(p part) bool { return p.field >= 0 && max(p.from, from) < min(p.to, to) })
	if !ok || !m.meets(l, found.Clauses) || inNumber && !found.InNumbers {
		t.Fatalf("%q in %q, folded %t: got %+v, %t", text, l.text, folded, found, ok)
	}
}

func TestALineWithoutTheLiteralSeldomMeetsItsClauses(t *testing.T) {
	word := func(text string) piece { return piece{text: text, flags: token.Spaced} }
	dot, ms := piece{text: "."}, word("ms")
	// The second field is that of 12ms, so any two digits might be parted.
	m := newModel(t, []piece{word("error"), word("errors"), word("terror"), dot, ms}, []piece{word("#"), {text: "#", flags: kernel.StartsSpaced}}, vocab.Layout{})
	for _, c := range []struct {
		literal string
		// The parts of the line are words and the first field's numbers.
		line string
		want bool
	}{
		{" error ", "error", true}, {" error ", "errors terror", false}, {"rror", "terror", true},
		{" 500 ", "500", true}, {" 500 ", "5 50 0 1500 5000", false},
		{"500", "9150034", true}, {"500", "9105034", false},
		{"10.2.33", "110 . 2 . 334", true}, {"10.2.33", "110 . 22 . 334", false}, {"10.2.33", "101 . 2 . 33", false},
	} {
		var l line
		for _, text := range strings.Fields(c.line) {
			var value uint64
			if _, err := fmt.Sscan(text, &value); err == nil {
				m.addNumber(&l, 0, value)
			} else if text == dot.text {
				m.addToken(&l, dot)
			} else {
				m.addToken(&l, word(text))
			}
		}
		if found, ok := m.find(anyOf(c.literal)); !ok || m.meets(&l, found.Clauses) != c.want {
			t.Errorf("%q in %q: got %+v, %t", c.literal, c.line, found, ok)
		}
	}
	if found, _ := m.find(anyOf("terror")); found.InNumbers {
		t.Error("a word may be in a number")
	}
}

func TestNoneOfManyNumbersIsMissed(t *testing.T) {
	m := newModel(t, []piece{{text: "."}}, []piece{{text: "#", flags: token.Spaced}}, vocab.Layout{})
	var literals []string
	for i := range 100 {
		literals = append(literals, fmt.Sprint(1001+77*i))
	}
	found, ok := m.find(anyOf(literals...))
	for i := range uint64(len(literals)) {
		var l line
		m.addNumber(&l, 0, 900_005+10*(1001+77*i))
		if !ok || !m.meets(&l, found.Clauses) {
			t.Fatalf("%s is not found in %s", literals[i], l.text)
		}
	}
}

func TestLiteralsThatCannotBeSpelledCostNothing(t *testing.T) {
	m := newModel(t, []piece{{text: "level", flags: token.Spaced}}, nil, vocab.Layout{})
	escapes := slices.Repeat([]string{`\u006cevel`}, 1000)
	if found, ok := m.find(anyOf(append(escapes, "level")...)); !ok || len(found.Clauses) != 1 || len(found.Clauses[0].Tokens) != 1 {
		t.Errorf("got %+v, %t", found, ok)
	}
	if found, ok := m.find(anyOf(escapes...)); !ok || len(found.Clauses) > 0 {
		t.Errorf("escapes alone: got %+v, %t", found, ok)
	}
	if _, ok := m.find(anyOf(slices.Repeat([]string{"eve"}, 1000)...)); ok {
		t.Error("a thousand literals were looked up")
	}
}
