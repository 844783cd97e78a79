package segment

import (
	"bytes"

	"github.com/mdz/mdz/internal/method"
)

// A precedent is the way of packing words that won a close call. Trying both ways takes
// twice as long, so the segments that follow are packed like the winner while they resemble it.
type precedent struct {
	again method.Packer
	// ratio is the winner's size in millionths of its text.
	ratio int64
}

// A precedent holds while the ratio stays within one part in this many. Beyond that the text is taken to have changed.
const precedentParts = 10

func ratioOf(p *Packed) int64 { return 1e6 * p.size() / p.Head.Text().Bytes }

// packWords packs text as words, in the better of two ways if the method cannot tell which that is.
func (e *Encoder) packWords(text []byte) (*Packed, error) {
	if c := e.precedent; c.again != nil {
		p, err := e.packBy(c.again, Words, text)
		if err == nil && precedentParts*max(ratioOf(p)-c.ratio, c.ratio-ratioOf(p)) <= c.ratio {
			p.precedent = c
			return p, nil
		}
		e.makeRoom(text)
	}
	first, err := e.pack(Words, text)
	if err != nil || first.otherwise == nil {
		return first, err
	}
	for i, piece := range first.Blocks {
		first.Blocks[i] = bytes.Clone(piece)
	}
	e.makeRoom(text)
	if second, err := e.packBy(first.otherwise, Words, text); err == nil && second.size() < first.size() {
		return second, nil
	}
	return first, nil
}

// makeRoom frees the memory of one packing for the next. A short text needs little, and shares the arena with the fallback.
func (e *Encoder) makeRoom(text []byte) {
	if len(text) >= shortestSampled {
		e.arena.Reset()
	}
}
