package vocab

import (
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
	for _, r := range characters {
		a.ofCharacter[r] = a.add(int(r) + pointShift)
	}
	for _, r := range characters {
		if small := smallOf(r); small != r {
			a.pair(a.ofCharacter[small], a.ofCharacter[r])
		}
	}
	return a
}

func (a *alphabet) add(code int) uint16 {
	unit := uint16(len(a.codes))
	a.codes, a.small, a.capital = append(a.codes, code), append(a.small, unit), append(a.capital, unit)
	return unit
}

func (a *alphabet) pair(small, capital uint16) { a.small[capital], a.capital[small] = small, capital }

// smallOf folds only where the two cases map to each other and have one size.
func smallOf(r rune) rune {
	if small := unicode.ToLower(r); unicode.ToUpper(small) == r && utf8.RuneLen(small) == utf8.RuneLen(r) {
		return small
	}
	return r
}

// commonCharacters returns both cases of the most used characters beyond ASCII, in ascending order.
func commonCharacters(tokens *token.Table) []rune {
	var uses []uint32
	var common []rune
	for id := range tokens.Len() {
		text, _ := tokens.Token(id)
		for _, r := range string(text) {
			if r < utf8.RuneSelf || r == utf8.RuneError || r >= basicPlane {
				continue
			}
			if int(r) >= len(uses) {
				uses = append(uses, make([]uint32, int(r)+1-len(uses))...)
			}
			if uses[r]++; uses[r] == commonUses {
				common = append(common, r)
			}
		}
	}
	slices.SortStableFunc(common, func(a, b rune) int { return cmp.Compare(uses[b], uses[a]) })
	common = common[:min(len(common), maxCharacters)]
	for _, r := range common {
		if upper := unicode.ToUpper(r); upper != r && smallOf(upper) == r {
			common = append(common, upper)
		} else {
			common = append(common, smallOf(r))
		}
	}
	slices.Sort(common)
	return slices.Compact(common)
}

// spell writes the token's units to out, folded where an ending can restore
// their case. It returns their number and the ending.
func (a *alphabet) spell(text []byte, out []uint16) (n int, ending uint16) {
	capitals := 0
	for at := 0; at < len(text); n++ {
		unit, size := uint16(text[at]), 1
		if unit >= utf8.RuneSelf {
			if r, width := utf8.DecodeRune(text[at:]); int(r) < len(a.ofCharacter) && a.ofCharacter[r] != 0 {
				unit, size = a.ofCharacter[r], width
			}
		}
		if a.small[unit] != unit {
			capitals++
		}
		out[n], at = unit, at+size
	}
	units := out[:n]
	switch {
	case capitals == 1 && a.small[units[0]] != units[0]:
		units[0] = a.small[units[0]]
		return n, endFirstCapital
	case capitals > 1 && !slices.ContainsFunc(units, func(unit uint16) bool { return a.capital[unit] != unit }):
		for i, unit := range units {
			units[i] = a.small[unit]
		}
		return n, endAllCapitals
	default:
		return n, endAsIs
	}
}
