package literal

import (
	"unicode"
	"unicode/utf8"
)

// StrayBase plus its value stands for a byte that is not part of valid UTF-8.
// That is a surrogate, which no valid text holds.
const StrayBase = 0xdc00

// IsStray reports whether r stands for a byte that is not UTF-8.
func IsStray(r rune) bool { return r>>8 == StrayBase>>8 }

// Decode is utf8.DecodeRune, but gives each stray byte a rune of its own.
func Decode(text []byte) (r rune, size int) {
	if r, size = utf8.DecodeRune(text); r == utf8.RuneError && size == 1 {
		r = StrayBase + rune(text[0])
	}
	return r, size
}

// Encode appends what Decode reads as r.
func Encode(out []byte, r rune) []byte {
	if IsStray(r) {
		return append(out, byte(r))
	}
	return utf8.AppendRune(out, r)
}

// AppendRunes decodes all of text.
func AppendRunes(out []rune, text []byte) []rune {
	for len(text) > 0 {
		r, size := Decode(text)
		out, text = append(out, r), text[size:]
	}
	return out
}

// IsWord follows the C library's idea of a letter or digit in a UTF-8 locale, plus underscore.
func IsWord(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || uint32(r-'0') < 10 || uint32(r|0x20-'a') < 26
	}
	return unicode.In(r, unicode.L, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic)
}

// Fold returns the same rune for all that are equal under simple case folding.
func Fold(r rune) rune {
	if r < utf8.RuneSelf {
		return unicode.ToUpper(r)
	}
	least := r
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		least = min(least, other)
	}
	return least
}

// AppendFolded appends text with every character folded.
func AppendFolded(out, text []byte) []byte {
	for len(text) > 0 {
		r, size := Decode(text)
		out, text = Encode(out, Fold(r)), text[size:]
	}
	return out
}

// CharacterStart moves at back to the start of the UTF-8 character that it may be inside.
func CharacterStart(text []byte, at int) int {
	for start := at; start >= 0 && start > at-utf8.UTFMax; start-- {
		if utf8.RuneStart(text[start]) {
			return start
		}
	}
	return at
}
