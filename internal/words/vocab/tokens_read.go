package vocab

import (
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/words/entropy"
)

var (
	errLetter = errors.New("invalid letter in the vocabulary")
	errTokens = errors.New("invalid token list")
)

type letter struct {
	small [utf8.UTFMax]byte
	flip  uint32 // the bits in which the capital differs
	size  uint8
}

// letterBytes returns size 0 for an invalid code.
func letterBytes(code int) (text [utf8.UTFMax]byte, size int) {
	switch {
	case code >= 0 && code < byteCodes:
		return [utf8.UTFMax]byte{byte(code)}, 1
	case code >= byteCodes && code <= utf8.MaxRune+pointShift && utf8.ValidRune(rune(code-pointShift)):
		size = utf8.EncodeRune(text[:], rune(code-pointShift))
	}
	return text, size
}

// readLetters returns the letters indexed by symbol.
func readLetters(r *entropy.Reader) ([]letter, error) {
	n := r.Gamma()
	if n > maxLetters {
		return nil, errLetter
	}
	letters := make([]letter, firstLetter, firstLetter+n)
	code, caseOffset := -1, 0
	for range n {
		code += r.Gamma() + 1
		if capital := r.Gamma(); capital > 0 {
			caseOffset = capital - 1 - code
		}
		small, size := letterBytes(code)
		capital, capitalSize := letterBytes(code + caseOffset)
		if size == 0 || size != capitalSize {
			return nil, errLetter
		}
		letters = append(letters, letter{small, binary.LittleEndian.Uint32(small[:]) ^ binary.LittleEndian.Uint32(capital[:]), uint8(size)})
	}
	return letters, nil
}

// textSlack lets a short token be copied at a fixed size.
const textSlack = 16

// A speller is what the runs of tokens share.
type speller struct {
	letters                []letter
	prefix, branch, follow *entropy.Decoder
}

func (v *Vocabulary) readSpeller() (*speller, error) {
	r := entropy.NewReader(v.spelling)
	letters, err := readLetters(r)
	if err != nil {
		return nil, err
	}
	a, n := v.arena, len(letters)
	s := &speller{letters, r.Tables(a, prefixContexts, prefixSymbols), r.Tables(a, n, n), r.Tables(a, n, n)}
	if !r.Done() {
		return nil, errTokens
	}
	return s, nil
}

// A tokenReader holds the last token read, from which the next takes its prefix.
type tokenReader struct {
	*speller
	symbols [MaxEntryBytes + 1]uint16
	offsets [MaxEntryBytes + 1]uint8
	small   [MaxEntryBytes + 1 + utf8.UTFMax]byte
}

// readRun fills a run's part of v.text, which starts at offset, and of v.starts.
func (v *Vocabulary) readRun(s *speller, i, offset int) error {
	t, r := tokenReader{speller: s}, entropy.NewReader(v.runs[i].stream)
	ends := v.starts[1+i*runTokens:]
	if !t.readAll(r, v.text[:offset+v.runs[i].textBytes], uint(offset), ends[:min(len(ends), runTokens)]) || !r.Done() {
		return errTokens
	}
	return nil
}

func (t *tokenReader) readAll(r *entropy.Reader, text []byte, at uint, ends []uint32) bool {
	var count uint
	for i := range ends {
		window := r.Peek()
		entry := t.prefix.Lookup(min(count, prefixContexts-1), window)
		if entry == entropy.Slow {
			entry = t.prefix.Decode(min(count, prefixContexts-1), window)
		}
		if entry>>4 > count {
			return false
		}
		count, window = entry>>4, window>>(entry&15)
		used, symbol, size := entry&15, uint(t.symbols[uint8(count)]), uint(t.offsets[uint8(count)])
		if entry = t.branch.Lookup(symbol, window); entry == entropy.Slow {
			entry = t.branch.Decode(symbol, window)
		}
		for {
			symbol, used, window = entry>>4, used+entry&15, window>>(entry&15)
			t.symbols[uint8(count)] = uint16(symbol)
			if symbol < firstLetter {
				break
			}
			l := &t.letters[symbol]
			*(*[utf8.UTFMax]byte)(t.small[uint8(size):]) = l.small
			if size += uint(l.size); size > MaxEntryBytes {
				return false
			}
			count++
			t.offsets[uint8(count)] = uint8(size)
			if used > entropy.PeekBits-15 {
				r.Skip(used)
				window, used = r.Peek(), 0
			}
			if entry = t.follow.Lookup(symbol, window); entry == entropy.Slow {
				entry = t.follow.Decode(symbol, window)
			}
		}
		r.Skip(used)
		if size == 0 || at+size > uint(len(text)) {
			return false
		}
		if size <= textSlack && at+textSlack <= uint(len(text)) {
			// A first capital is common, and is made without a branch.
			out, flip := text[at:at+textSlack], t.letters[t.symbols[0]].flip&-uint32(symbol&endFirstCapital)
			binary.LittleEndian.PutUint64(out, binary.LittleEndian.Uint64(t.small[:])^uint64(flip))
			binary.LittleEndian.PutUint64(out[8:], binary.LittleEndian.Uint64(t.small[8:]))
		} else if copy(text[at:at+size], t.small[:]); symbol == endFirstCapital {
			t.capitalise(text[at:], 1)
		}
		if symbol == endAllCapitals {
			t.capitalise(text[at:], count)
		}
		at += size
		ends[i] = uint32(at)
	}
	return at == uint(len(text))
}

func (t *tokenReader) capitalise(out []byte, count uint) {
	for i, symbol := range t.symbols[:count] {
		l := &t.letters[symbol]
		for j := range l.size {
			out[t.offsets[i]+j] ^= byte(l.flip >> (8 * j))
		}
	}
}
