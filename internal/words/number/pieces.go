package number

import (
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
)

// Pieces is a segment's text, cut so that samples can be taken from all over it.
type Pieces struct {
	all [][]byte
	// Bytes is the size of them all.
	Bytes int
}

// NewPieces cuts the blocks into pieces of at most size bytes.
func NewPieces(blocks [][]byte, size int) (p Pieces) {
	for _, block := range blocks {
		p.all = append(p.all, method.Pieces(block, size)...)
		p.Bytes += len(block)
	}
	return p
}

// Spread returns n pieces that lie evenly apart, or all if there are fewer.
func (p Pieces) Spread(n int) [][]byte {
	taken := make([][]byte, min(n, len(p.all)))
	for i := range taken {
		from, to := parallel.Share(len(p.all), i, len(taken))
		taken[i] = p.all[(from+to)/2]
	}
	return taken
}
