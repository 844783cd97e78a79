package method

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method/literal"
)

// Cut returns the length of the first piece of text, when pieces are at most
// size bytes. A piece ends at a line end if its second half has one, or else
// after a space, or at least between characters.
func Cut(text []byte, size int) int {
	if len(text) <= size {
		return len(text)
	}
	for _, end := range [...]byte{'\n', ' '} {
		if i := bytes.LastIndexByte(text[size/2:size], end); i >= 0 {
			return size/2 + i + 1
		}
	}
	return cmp.Or(literal.CharacterStart(text, size), size)
}

// Pieces cuts all of text.
func Pieces(text []byte, size int) [][]byte {
	var pieces [][]byte
	for len(text) > 0 {
		n := Cut(text, size)
		pieces, text = append(pieces, text[:n]), text[n:]
	}
	return pieces
}

// Sample returns at most size bytes from the middle of the i-th of n equal shares of text.
func Sample(text []byte, i, n, size int) []byte {
	from, to := parallel.Share(len(text), i, n)
	from += max(0, (to-from-size)/2)
	return text[from:min(to, from+size)]
}

// Spread returns about n pieces of about size bytes from all over the texts, or all if there are fewer.
// A slightly longer text gives nearly the same pieces, and so what is decided from them seldom changes.
func Spread(texts [][]byte, size, n int) (pieces [][]byte) {
	count := 0
	for _, text := range texts {
		count += (len(text) + size - 1) / size
	}
	// Multiples of the golden ratio fall evenly, however many are taken.
	var turn uint32
	for _, text := range texts {
		for at := 0; at < len(text); at += size {
			if uint64(turn)*uint64(count) < uint64(n)<<32 {
				pieces = append(pieces, text[lineStart(text, at, size):lineStart(text, at+size, size)])
			}
			turn += 0x9e3779b9
		}
	}
	return slices.DeleteFunc(pieces, func(piece []byte) bool { return len(piece) == 0 })
}

// lineStart moves an offset on to the start of a line, if one is within reach.
func lineStart(text []byte, at, reach int) int {
	if at == 0 || at >= len(text) {
		return min(at, len(text))
	}
	return at + max(bytes.IndexByte(text[at-1:min(at-1+reach, len(text))], '\n'), 0)
}

// Glances yields short samples from all over text, for a quick guess at its kind.
func Glances(text []byte) iter.Seq[[]byte] {
	const glances, glanceBytes = 16, 2 << 10
	return func(yield func([]byte) bool) {
		for i := range glances {
			if !yield(Sample(text, i, glances, glanceBytes)) {
				return
			}
		}
	}
}

// LooksBinary counts the control characters in a sample. A run of NULs counts once, since tar files pad with them.
func LooksBinary(sample []byte) bool {
	controls := 0
	for at := 0; at+8 <= len(sample); at += 8 {
		// Most words of text have no byte below a space, and that shows for eight at once.
		const eachByte = 0x0101010101010101
		word := binary.LittleEndian.Uint64(sample[at:])
		if (word-' '*eachByte)&^word&(0x80*eachByte) == 0 {
			continue
		}
		for i := max(at, 1); i < at+8; i++ {
			b := sample[i]
			if b < ' ' && (b < '\b' || b > '\r') && b != '\x1b' && b|sample[i-1] != 0 {
				controls++
			}
		}
	}
	return controls > len(sample)/32
}
