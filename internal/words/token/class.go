package token

import "unicode"

type class uint8

const (
	unknown class = iota
	letter
	separator
	// An ideograph is a token by itself. Its script has no spaces, and phrases find the words.
	ideograph
)

// A classCache spares a search of the Unicode tables for each character.
type classCache []class

func (c *classCache) of(r rune) class {
	if *c == nil {
		*c = make(classCache, 1<<16)
	}
	if int(r) >= len(*c) {
		return classify(r)
	}
	if (*c)[r] == unknown {
		(*c)[r] = classify(r)
	}
	return (*c)[r]
}

func classify(r rune) class {
	const longVowelMark = 'ー' // Used with both kinds of kana, so it belongs to neither.
	switch {
	case !unicode.In(r, unicode.L, unicode.M, unicode.Nd):
		return separator
	case r == longVowelMark, unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana,
		unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return ideograph
	default:
		return letter
	}
}
