package match

import (
	"unicode"
	"unicode/utf8"
)

// A byte that is not part of valid UTF-8 stands for itself as strayBase plus
// its value. That is a surrogate, which no valid text holds.
const strayBase = 0xdc00

func isStray(r rune) bool { return r>>8 == strayBase>>8 }

func decode(text []byte) (r rune, size int) {
	if r, size = utf8.DecodeRune(text); r == utf8.RuneError && size == 1 {
		r = strayBase + rune(text[0])
	}
	return r, size
}

func encode(out []byte, r rune) []byte {
	if isStray(r) {
		return append(out, byte(r))
	}
	return utf8.AppendRune(out, r)
}

func runesOf(text []byte, out []rune) []rune {
	for len(text) > 0 {
		r, size := decode(text)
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

// fold returns the same rune for all that are equal under simple case folding.
func fold(r rune) rune {
	if r < utf8.RuneSelf {
		return unicode.ToUpper(r)
	}
	least := r
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		least = min(least, other)
	}
	return least
}

func appendFolded(out, text []byte) []byte {
	for len(text) > 0 {
		r, size := decode(text)
		out, text = encode(out, fold(r)), text[size:]
	}
	return out
}
