package index

import (
	"encoding/binary"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// Grams are taken from the text's spelling, in which most letters look the same in either case. The
// spelling is part of the format and uses no Unicode table, since those change from release to release.

// gap is part of no gram. It stands for a stray byte, and pads a text.
const gap = '\n'

// threeBytes is the first character that takes three bytes.
const threeBytes = 0x800

// shortSpellings holds the one byte that spells each character of one or two bytes.
var shortSpellings = sync.OnceValue(func() *[threeBytes]byte {
	var table [threeBytes]byte
	for r := range rune(threeBytes) {
		table[r] = appendCharacter(nil, r)[0]
	}
	return &table
})

// spell writes the spelling of text to out, which is no shorter, and returns its size and the number of stray bytes.
func spell(out, text []byte) (size, strays int) {
	for len(text) > 0 {
		read, written := spellCommon(out[size:], text)
		text = text[read:]
		size += written
		if len(text) == 0 {
			break
		}
		r, read := utf8.DecodeRune(text)
		text = text[read:]
		if r == utf8.RuneError && read == 1 {
			r = gap
			strays++
		}
		size = len(appendCharacter(out[:size], r))
	}
	return size, strays
}

// spellCommon is a faster spell that stops at a stray byte, at an uncommon character or near the end.
// In most alphabets characters of one and two bytes alternate at random, so one branch takes both.
func spellCommon(out, text []byte) (read, written int) {
	const (
		topBits = 0x8080808080808080
		// From U+3000 to U+CFFF no character has a variant, and any two continuation bytes are valid.
		firstWideLead, lastWideLead = 0xe3, 0xec
	)
	table := shortSpellings()
	for read+8 <= len(text) {
		next := binary.LittleEndian.Uint64(text[read:])
		lead := byte(next)
		// isLong is all ones beyond ASCII.
		isLong := uint64(int8(lead) >> 7)
		pair := next&0x1f<<6 | next>>8&0x3f
		// This is 0 just for a valid character of two bytes, whose value is at least 0x80.
		flaws := next&0xc0e0 ^ 0x80c0 | (pair-utf8.RuneSelf)>>63
		switch {
		case next&topBits == 0:
			binary.LittleEndian.PutUint64(out[written:], next)
			read += 8
			written += 8
		case flaws&isLong == 0:
			out[written] = table[pair&isLong|next&0x7f&^isLong]
			read += 1 + int(isLong&1)
			written++
		case lead >= firstWideLead && lead <= lastWideLead && next&0xc0c000 == 0x808000:
			binary.LittleEndian.PutUint64(out[written:], next)
			read += 3
			written += 3
		default:
			return read, written
		}
	}
	return read, written
}

// appendCharacter gives a character of two bytes a single one, made of its five lowest bits.
// Those are the same in both cases of most Latin, Greek and Cyrillic letters.
func appendCharacter(out []byte, r rune) []byte {
	r = plainForm(r)
	switch {
	case r < utf8.RuneSelf:
		return append(out, byte(r))
	case r < threeBytes:
		return append(out, utf8.RuneSelf|byte(r%32))
	default:
		return utf8.AppendRune(out, r)
	}
}

// variants pairs letters with the plain forms that they equal when case is ignored.
var variants = [...]struct{ variant, plain rune }{
	{0x00b5, 'μ'}, {0x0178, 'ÿ'}, {0x017f, 's'}, {0x0345, 'ι'},
	{0x0386, 'ά'}, {0x0388, 'έ'}, {0x0389, 'ή'}, {0x038a, 'ί'}, {0x038c, 'ό'}, {0x038e, 'ύ'}, {0x038f, 'ώ'},
	{0x03c2, 'σ'}, {0x03d0, 'β'}, {0x03d1, 'θ'}, {0x03d5, 'φ'}, {0x03d6, 'π'},
	{0x03f0, 'κ'}, {0x03f1, 'ρ'}, {0x03f4, 'θ'}, {0x03f5, 'ε'},
	{0x1c80, 'в'}, {0x1c81, 'д'}, {0x1c82, 'о'}, {0x1c83, 'с'}, {0x1c84, 'т'}, {0x1c85, 'т'}, {0x1c86, 'ъ'},
	{0x1e9e, 'ß'}, {0x1fbe, 'ι'}, {0x2126, 'ω'}, {0x212a, 'k'}, {0x212b, 'å'},
}

func plainForm(r rune) rune {
	switch {
	case r >= 0x0410 && r < 0x1c80 || r > 0x212b:
		return r
	case r >= 0x0400 && r < 0x0410: // Ё and its neighbours
		return r + 0x50
	case r >= 0x0100 && r < 0x017f && r != 0x0178: // Latin letters whose cases alternate
		return 0x0100
	}
	for _, v := range variants {
		if v.variant == r {
			return v.plain
		}
	}
	return r
}

// spellLiteral returns a spelling whose grams are in every text that holds the literal.
// It has a gap for each character of which that cannot be promised.
func spellLiteral(l literal.Literal, folded bool) []byte {
	var out []byte
	for _, r := range l {
		switch {
		case r == literal.WordEdge:
		case literal.IsStray(r) || r == utf8.RuneError || folded && !sameInEveryCase(r):
			out = append(out, gap)
		default:
			out = appendCharacter(out, r)
		}
	}
	return out
}

func sameInEveryCase(r rune) bool {
	caseless := func(r rune) string {
		spelled := appendCharacter(nil, r)
		for i := range spelled {
			spelled[i] |= 'a' - 'A' // as a gram's key does
		}
		return string(spelled)
	}
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		if caseless(other) != caseless(r) {
			return false
		}
	}
	return true
}
