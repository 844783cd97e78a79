package dfa

import (
	"bytes"
	"encoding/binary"
	"regexp/syntax"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// The automata read symbols, of which a text has one for each byte, so that offsets are the same
// in both. An ASCII character is its own symbol. Any other has the symbol of its class at its
// first byte, and filler at the rest. A class is characters that the program cannot tell apart.
const (
	// filler leaves the state as it is. It also stands for the carriage return of a line end.
	filler = utf8.RuneSelf + iota
	// rare stands for the classes that came when all symbols were taken.
	rare
	firstClass
	maxClasses = 256 - firstClass
)

// The first columns of a table, one for each side, are for the end of what is read. The
// byte that ends a line has that of lineEdge.
const (
	fillerColumn = uint32(sides) + iota
	rareColumn
	firstColumn
)

// A layout gives each symbol its column in a table of transitions.
type layout struct {
	// tests holds one of each kind of instruction that consumes a character.
	tests   []*syntax.Inst
	columns [256]uint32
	// classes is the number of classes beyond ASCII that have a column, and width that of all columns.
	classes int
	width   uint32
}

func newLayout(p *Program) layout {
	l := layout{tests: distinctTests(p), width: firstColumn}
	byTraits := map[string]uint32{}
	for r := range rune(utf8.RuneSelf) {
		traits := l.traits(r)
		if _, known := byTraits[traits]; !known {
			byTraits[traits] = l.width
			l.width++
		}
		l.columns[r] = byTraits[traits]
	}
	l.columns[p.end.Byte] = uint32(lineEdge)
	l.columns[filler] = fillerColumn
	l.columns[rare] = rareColumn

	// Letters, other characters and stray bytes differ anyway. Each test that looks beyond ASCII may split them.
	l.classes = 3
	for _, test := range l.tests {
		isFolded := syntax.Flags(test.Arg)&syntax.FoldCase != 0
		if len(test.Rune) == 1 && (test.Rune[0] >= utf8.RuneSelf || isFolded && (test.Rune[0] == 'K' || test.Rune[0] == 'S')) {
			l.classes = min(l.classes+1, maxClasses)
		} else if len(test.Rune) > 1 && test.Rune[len(test.Rune)-1] >= utf8.RuneSelf {
			l.classes = min(l.classes*2, maxClasses)
		}
	}
	for class := range l.classes {
		l.columns[firstClass+class] = l.width
		l.width++
	}
	return l
}

func distinctTests(p *Program) (tests []*syntax.Inst) {
	type kind struct {
		op    syntax.InstOp
		flags uint32
		runes string
	}
	seen := map[kind]bool{}
	var runes []byte
	var previous *rune
	for i := range p.Inst {
		inst := &p.Inst[i]
		// The copies of a repeated class share its runes, which may be many.
		if !isConsuming(inst) || len(inst.Rune) > 1 && &inst.Rune[0] == previous {
			continue
		}
		runes = runes[:0]
		for _, r := range inst.Rune {
			runes = binary.AppendUvarint(runes, uint64(r))
		}
		if len(inst.Rune) > 1 {
			previous = &inst.Rune[0]
		}
		if k := (kind{inst.Op, inst.Arg, string(runes)}); !seen[k] {
			seen[k] = true
			tests = append(tests, inst)
		}
	}
	return tests
}

// traits returns all that the program can learn of a character.
func (l *layout) traits(r rune) string {
	traits := append(make([]byte, 0, 32), byte(sideOf(r)))
	for i, test := range l.tests {
		if consumes(test, r) {
			traits = binary.AppendUvarint(traits, uint64(i))
		}
	}
	return string(traits)
}

// An alphabet turns text into symbols. It gives a class its symbol when it first meets it.
type alphabet struct {
	*Program
	byTraits map[string]byte
	// byRune has a symbol or 0 for each character up to the highest that was met.
	byRune []byte
	buffer []byte
}

// symbols takes whole characters. The result may be text itself, and is valid until the next call.
func (a *alphabet) symbols(text []byte) []byte {
	at := skipASCII(text, 0)
	hasReturn := a.end.CRLF && bytes.IndexByte(text, '\r') >= 0
	if at == len(text) && !hasReturn {
		return text
	}
	a.buffer = append(a.buffer[:0], text...)
	a.classify(a.buffer[at:])
	for at := 0; hasReturn && at < len(text); at++ {
		i := bytes.IndexByte(text[at:], a.end.Byte)
		if i < 0 {
			break
		}
		at += i
		if at > 0 && text[at-1] == '\r' {
			a.buffer[at-1] = filler
		}
	}
	return a.buffer
}

// classify replaces each character beyond ASCII with its symbols.
func (a *alphabet) classify(text []byte) {
	for at := 0; at < len(text); {
		first := text[at]
		switch {
		case first < utf8.RuneSelf:
			at = skipASCII(text, at+1)
		case first >= 0xc2 && first < 0xe0 && at+1 < len(text) && !utf8.RuneStart(text[at+1]):
			// Whole alphabets take two bytes, so this case is worth decoding in place.
			text[at] = a.symbolOf(rune(first&0x1f)<<6 | rune(text[at+1]&0x3f))
			text[at+1] = filler
			at += 2
		default:
			r, size := literal.Decode(text[at:])
			text[at] = a.symbolOf(r)
			for i := 1; i < size; i++ {
				text[at+i] = filler
			}
			at += size
		}
	}
}

func (a *alphabet) symbolOf(r rune) byte {
	if int(r) < len(a.byRune) && a.byRune[r] != 0 {
		return a.byRune[r]
	}
	return a.meet(r)
}

func (a *alphabet) meet(r rune) byte {
	if a.byTraits == nil {
		a.byTraits = map[string]byte{}
	}
	traits := a.traits(r)
	symbol, known := a.byTraits[traits]
	if !known {
		symbol = rare
		if len(a.byTraits) < a.classes {
			symbol = byte(firstClass + len(a.byTraits))
			a.byTraits[traits] = symbol
		}
	}
	if missing := int(r) + 1 - len(a.byRune); missing > 0 {
		a.byRune = append(a.byRune, make([]byte, missing)...)
	}
	a.byRune[r] = symbol
	return symbol
}

// skipASCII returns the first offset from at on whose byte is not ASCII, or len(text).
func skipASCII(text []byte, at int) int {
	const topBits = 0x8080808080808080
	for ; at+32 <= len(text) && text[at] < utf8.RuneSelf; at += 32 {
		words := text[at : at+32]
		all := binary.LittleEndian.Uint64(words) | binary.LittleEndian.Uint64(words[8:]) |
			binary.LittleEndian.Uint64(words[16:]) | binary.LittleEndian.Uint64(words[24:])
		if all&topBits != 0 {
			break
		}
	}
	for at < len(text) && text[at] < utf8.RuneSelf {
		at++
	}
	return at
}
