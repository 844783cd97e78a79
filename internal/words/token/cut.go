package token

import (
	"bytes"
	"cmp"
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
	return cmp.Or(CharacterStart(text, size), size)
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
