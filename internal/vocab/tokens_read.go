package vocab

import (
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/entropy"
)

var (
	errLetter = errors.New("invalid letter in the vocabulary")
	errTokens = errors.New("invalid token list")
)

type letter struct {
	small, capital [utf8.UTFMax]byte
	size           uint8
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
		letters = append(letters, letter{small, capital, uint8(size)})
	}
	return letters, nil
}

// A tokenReader holds the last token read, from which the next takes its prefix.
type tokenReader struct {
	symbols [MaxEntryBytes + 1]uint16
	offsets [MaxEntryBytes + 1]uint8
	small   [MaxEntryBytes + 1 + utf8.UTFMax]byte
	letters []letter

	prefix, branch, follow *entropy.Decoder
}

// readTokens fills v.text and v.starts.
func (v *Vocabulary) readTokens(stream []byte) error {
	r := entropy.NewReader(stream)
	var t tokenReader
	var err error
	if t.letters, err = readLetters(r); err != nil {
		return err
	}
	n := len(t.letters)
	t.prefix, t.branch, t.follow = r.Tables(prefixContexts, prefixSymbols), r.Tables(n, n), r.Tables(n, n)
	if r.Failed() || !t.readAll(r, v.text, v.starts) || !r.Done() {
		return errTokens
	}
	return nil
}

func (t *tokenReader) readAll(r *entropy.Reader, text []byte, starts []uint32) bool {
	var count, at uint
	starts[0] = 0
	for i := range starts[1:] {
		window := r.Peek()
		entry := t.prefix.Quick(min(count, prefixContexts-1), window)
		if entry == entropy.Slow {
			entry = t.prefix.Decode(min(count, prefixContexts-1), window)
		}
		if entry>>4 > count {
			return false
		}
		count = entry >> 4
		used := entry & 15
		size := uint(t.offsets[uint8(count)])
		model, symbol := t.branch, uint(t.symbols[uint8(count)])
		for {
			if entry = model.Quick(symbol, window>>(used&63)); entry == entropy.Slow {
				entry = model.Decode(symbol, window>>(used&63))
			}
			model, symbol, used = t.follow, entry>>4, used+entry&15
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
		}
		r.Skip(used)
		if size == 0 || at+size > uint(len(text)) {
			return false
		}
		out := text[at : at+size : at+size+textSlack]
		if size <= textSlack {
			binary.LittleEndian.PutUint64(out[:8], binary.LittleEndian.Uint64(t.small[:]))
			binary.LittleEndian.PutUint64(out[8:16], binary.LittleEndian.Uint64(t.small[8:]))
		} else {
			copy(out, t.small[:])
		}
		if symbol != endAsIs {
			t.capitalise(out, count, symbol)
		}
		at += size
		starts[i+1] = uint32(at)
	}
	return at == uint(len(text))
}

func (t *tokenReader) capitalise(out []byte, count, ending uint) {
	if ending == endFirstCapital {
		count = 1
	}
	for i, symbol := range t.symbols[:count] {
		l := &t.letters[symbol]
		for j := range l.size {
			out[t.offsets[i]+j] = l.capital[j]
		}
	}
}
