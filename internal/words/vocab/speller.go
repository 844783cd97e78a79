package vocab

import (
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

var (
	errLetter = errors.New("invalid letter in the vocabulary")
	errTokens = errors.New("invalid token list")
)

// A letter is its small form, as up to six bytes from the bottom with their number in the top byte,
// and then the bits in which its capital differs.
type letter [2]uint64

const letterSizeShift = 56

func (l *letter) size() uint { return uint(l[0] >> letterSizeShift) }

// smallForm returns the first word of a letter, or 0 for an invalid code.
func smallForm(code, codes int) uint64 {
	var text [8]byte
	var size int
	switch {
	case code < 0 || code >= codes:
	case code < byteCodes:
		text[0], size = byte(code), 1
	case code >= smallEscapes:
		digits := "0123456789abcdef"
		if code >= capitalEscapes {
			digits = "0123456789ABCDEF"
		}
		unit := code - smallEscapes
		size = copy(text[:], []byte{'\\', 'u', digits[unit>>12&15], digits[unit>>8&15], digits[unit>>4&15], digits[unit&15]})
	case utf8.ValidRune(rune(code - pointShift)):
		size = utf8.EncodeRune(text[:], rune(code-pointShift))
	}
	return binary.LittleEndian.Uint64(text[:]) | uint64(size)<<letterSizeShift
}

// A speller is what the runs of tokens share.
type speller struct {
	letters                []letter // by symbol; empty for an ending
	firstLetter            uint
	prefix, branch, follow *entropy.Decoder
	// bytes has every byte that a token may hold.
	bytes [256]bool
}

func (v *Vocabulary) readSpeller() (*speller, error) {
	s := &speller{firstLetter: uint(endings)}
	codes := letterCodes
	if v.isFormat1() {
		s.firstLetter = format1Endings
		codes = smallEscapes
	}
	r := entropy.NewReader(v.spelling)
	if !s.readLetters(r, v.arena, codes) {
		return nil, errLetter
	}
	s.prefix = r.Tables(v.arena, prefixContexts, prefixSymbols)
	s.branch = r.Tables(v.arena, len(s.letters), len(s.letters))
	s.follow = r.Tables(v.arena, len(s.letters), len(s.letters))
	if !r.Done() {
		return nil, errTokens
	}
	return s, nil
}

func (s *speller) readLetters(r *entropy.Reader, a *arena.Arena, codes int) bool {
	n := r.Gamma()
	if n > maxLetters {
		return false
	}
	s.letters = arena.Make[letter](a, int(s.firstLetter)+n)
	s.bytes['_'] = true
	code, toCapital := -1, 0
	for i := range n {
		code += r.Gamma() + 1
		if capital := r.Gamma(); capital > 0 {
			toCapital = capital - 1 - code
		}
		small, capital := smallForm(code, codes), smallForm(code+toCapital, codes)
		l := letter{small, small ^ capital}
		if small == 0 || l[1]>>letterSizeShift != 0 {
			return false
		}
		s.letters[int(s.firstLetter)+i] = l
		for at := range l.size() {
			s.bytes[byte(small>>(8*at))] = true
			s.bytes[byte(capital>>(8*at))] = true
		}
	}
	return true
}

// A tokenReader holds the last token read, in small letters, from which the next takes its prefix.
// A run starts from the zero state. Its arrays are indexed by bytes, which spares their bounds checks.
type tokenReader struct {
	*speller
	// count is the number of its letters. symbols[count] is its ending.
	count   uint
	symbols [256]uint16
	// offsets[i] is where letter i starts in small, and offsets[count] the size of them all.
	offsets [256]uint8
	small   [256 + 8]byte
}

// next reads a token's spelling, and reports whether it is valid.
//
// Window always holds the bits from the reader's place plus used. It is filled
// again only when too few may be left for a codeword.
func (t *tokenReader) next(r *entropy.Reader) bool {
	window := r.Peek()
	context := min(t.count, prefixContexts-1)
	found := t.prefix.Lookup(context, window)
	if found == entropy.Slow {
		found = t.prefix.Decode(context, window)
	}
	count := found.Symbol()
	if count > t.count {
		return false
	}
	used := found.Length()
	window >>= found.Length()
	size := uint(t.offsets[uint8(count)])

	symbol := uint(t.symbols[uint8(count)])
	found = t.branch.Lookup(symbol, window)
	if found == entropy.Slow {
		found = t.branch.Decode(symbol, window)
	}
	for {
		symbol = found.Symbol()
		used += found.Length()
		window >>= found.Length()
		t.symbols[uint8(count)] = uint16(symbol)
		if symbol < t.firstLetter {
			break
		}
		l := &t.letters[symbol]
		binary.LittleEndian.PutUint64(t.small[uint8(size):], l[0])
		size += l.size()
		if size > MaxEntryBytes {
			return false
		}
		count++
		t.offsets[uint8(count)] = uint8(size)

		if used > entropy.PeekBits-entropy.MaxLength {
			r.Skip(used)
			window = r.Peek()
			used = 0
		}
		found = t.follow.Lookup(symbol, window)
		if found == entropy.Slow {
			found = t.follow.Decode(symbol, window)
		}
	}
	r.Skip(used)
	t.count = count
	return true
}

// tokenRoom is how much write may overwrite.
const tokenRoom = 256 + 16

// write writes the token that was last read, and returns its size and ending.
func (t *tokenReader) write(out *[tokenRoom]byte) (size uint, end ending) {
	end = t.symbols[uint8(t.count)]
	size = uint(t.offsets[uint8(t.count)])
	underscores := uint(end / afterUnderscore & 1)
	out[0] = '_'
	letters := out[underscores:]

	// Most tokens are short and many have a first capital, so those take no branch.
	flip := t.letters[t.symbols[0]][1] & -uint64(end&firstCapital)
	if size > 16 {
		copy(letters[:size], t.small[:])
	}
	binary.LittleEndian.PutUint64(letters, binary.LittleEndian.Uint64(t.small[:])^flip)
	binary.LittleEndian.PutUint64(letters[8:], binary.LittleEndian.Uint64(t.small[8:]))
	if end&allCapitals != 0 {
		// Each letter overwrites the start of the next, so they are written in order.
		for i, symbol := range t.symbols[:t.count] {
			l := &t.letters[symbol]
			binary.LittleEndian.PutUint64(letters[t.offsets[i]:], l[0]^l[1])
		}
	}
	return size + underscores, end
}
