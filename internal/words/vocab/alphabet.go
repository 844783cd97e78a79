package vocab

import (
	"bytes"
	"cmp"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/words/token"
)

const (
	// A character becomes one letter when this many tokens' worth use it. Rarer ones are spelled in bytes.
	commonUses    = 4
	maxCharacters = (maxLetters - byteCodes) / 2
	basicPlane    = 1 << 16
)

// A character is one of the basic plane, or in the two planes after it an escape with small or capital hex digits.
type character int32

// nextCharacter returns -1 for a byte that starts none.
func nextCharacter(text []byte) (c character, size int) {
	if unit := token.ParseEscape(text); unit >= 0 {
		digits := text[2:token.EscapeBytes]
		switch {
		case !bytes.ContainsAny(digits, "ABCDEF"):
			return character(basicPlane + unit), token.EscapeBytes
		case !bytes.ContainsAny(digits, "abcdef"):
			return character(2*basicPlane + unit), token.EscapeBytes
		}
	}
	r, size := utf8.DecodeRune(text)
	if size == 1 || r >= basicPlane {
		return -1, 1
	}
	return character(r), size
}

// mayStartCharacter spares most bytes a call.
func mayStartCharacter(b byte) bool { return b >= utf8.RuneSelf || b == '\\' }

func (c character) code() int {
	if c < basicPlane {
		return int(c) + pointShift
	}
	return int(c) - basicPlane + smallEscapes
}

// cases returns c twice, unless it has two cases that map to each other and have one size.
func (c character) cases() (small, capital character) {
	plane, r := c&^(basicPlane-1), rune(c%basicPlane)
	lower, upper := unicode.ToLower(r), unicode.ToUpper(r)
	mutual := unicode.ToUpper(lower) == upper && unicode.ToLower(upper) == lower && (r == lower || r == upper)
	if !mutual || utf8.RuneLen(lower) != utf8.RuneLen(upper) {
		return c, c
	}
	return plane + character(lower), plane + character(upper)
}

// An alphabet numbers the units that tokens are spelled in: the 256 bytes, and then common characters.
type alphabet struct {
	codes          []int
	small, capital []uint16 // each unit's other case, or itself
	ofCharacter    []uint16 // 0 for a character that is not a unit
}

func newAlphabet(tokens *token.Table) *alphabet {
	a := &alphabet{}
	for b := range byteCodes {
		a.add(b)
	}
	// Most code pages keep their two cases 32 apart, as ASCII does.
	for i := range uint16(32) {
		a.pair(0xe0+i, 0xc0+i)
		if i < 26 {
			a.pair('a'+i, 'A'+i)
		}
	}
	characters := commonCharacters(tokens)
	if len(characters) > 0 {
		a.ofCharacter = make([]uint16, characters[len(characters)-1]+1)
	}
	for _, c := range characters {
		a.ofCharacter[c] = a.add(c.code())
	}
	for _, c := range characters {
		small, capital := c.cases()
		a.pair(a.ofCharacter[small], a.ofCharacter[capital])
	}
	return a
}

func (a *alphabet) add(code int) uint16 {
	unit := uint16(len(a.codes))
	a.codes = append(a.codes, code)
	a.small = append(a.small, unit)
	a.capital = append(a.capital, unit)
	return unit
}

func (a *alphabet) pair(small, capital uint16) {
	a.small[capital] = small
	a.capital[small] = capital
}

// commonCharacters returns both cases of the most used characters, in ascending order.
func commonCharacters(tokens *token.Table) []character {
	var uses []uint32
	var common []character
	for id := tokens.Reserved(); id < tokens.Len(); id++ {
		text, _ := tokens.Token(id)
		for at := 0; at < len(text); {
			c, size := character(-1), 1
			if mayStartCharacter(text[at]) {
				c, size = nextCharacter(text[at:])
			}
			at += size
			if c < 0 {
				continue
			}
			if int(c) >= len(uses) {
				uses = append(uses, make([]uint32, int(c)+1-len(uses))...)
			}
			uses[c]++
			if uses[c] == commonUses {
				common = append(common, c)
			}
		}
	}
	slices.SortStableFunc(common, func(a, b character) int { return cmp.Compare(uses[b], uses[a]) })
	common = common[:min(len(common), maxCharacters)]
	for _, c := range common {
		small, capital := c.cases()
		common = append(common, small, capital)
	}
	slices.Sort(common)
	return slices.Compact(common)
}

// spell writes the token's units to out, less what an ending can restore: a first underscore,
// and capitals. It returns their number and that ending.
func (a *alphabet) spell(text []byte, out []uint16) (n int, end ending) {
	if len(text) > 1 && text[0] == '_' {
		text = text[1:]
		end = afterUnderscore
	}
	capitals := 0
	for at := 0; at < len(text); n++ {
		unit, size := uint16(text[at]), 1
		if mayStartCharacter(text[at]) {
			c, width := nextCharacter(text[at:])
			if uint(c) < uint(len(a.ofCharacter)) && a.ofCharacter[c] != 0 {
				unit, size = a.ofCharacter[c], width
			}
		}
		if a.small[unit] != unit {
			capitals++
		}
		out[n] = unit
		at += size
	}
	units := out[:n]
	isSmall := func(unit uint16) bool { return a.capital[unit] != unit }
	switch {
	case capitals == 1 && a.small[units[0]] != units[0]:
		units[0] = a.small[units[0]]
		end |= firstCapital
	case capitals > 0 && !slices.ContainsFunc(units, isSmall):
		for i, unit := range units {
			units[i] = a.small[unit]
		}
		end |= allCapitals
	}
	return n, end
}
