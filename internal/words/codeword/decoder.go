package codeword

import (
	"fmt"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/pkg/code"
)

// A Decoder turns packed codewords into ranks. It is safe for concurrent use.
type Decoder struct {
	delimiters uint64
	bytewise   byteTable // nil for the bit-parallel decoder
	ranks      kernel.RankTable
}

// NewDecoder prepares for a vocabulary with the given number of entries.
func NewDecoder(a *arena.Arena, c code.Code, entries int, kind method.Decoder) (*Decoder, error) {
	if kind == method.Parallel && c.Order() > 0 {
		return nil, fmt.Errorf("the parallel decoder reads only D codes, and this is %s", c)
	}
	d := arena.New[Decoder](a)
	if kind == method.Table || c.Order() > 0 {
		d.bytewise = newByteTable(c)
	}
	for run := range 64 {
		if c.IsDelimiter(run) {
			d.delimiters |= 1 << run
		}
	}
	counts := c.Counts()
	d.ranks.Init(counts[:], entries)
	return d, nil
}

// Scratch is one goroutine's working memory for Ranks.
type Scratch struct {
	Arena            *arena.Arena
	stream, weighted []byte
	ends             []uint64
	bounds, ranks    []uint32
}

// Ranks decodes one block. The result lives in s. It is not ok when the last
// byte holds anything but zeros after the last codeword, or when a codeword is
// outside the vocabulary; such a codeword gets the number of entries as its rank.
// Far more than the most codewords that the block can hold give nothing, which bounds the memory.
func (d *Decoder) Ranks(packed []byte, most int, s *Scratch) (ranks []uint32, ok bool) {
	words := (len(packed) + 31) / 32 * 4
	stream := arena.Fit(s.Arena, &s.stream, 8+8*words)
	clear(stream[:8])
	clear(stream[8+copy(stream[8:], packed):])
	ends := arena.Fit(s.Arena, &s.ends, words)
	weighted := arena.Fit(s.Arena, &s.weighted, 8*words+kernel.RanksSlack)
	if d.bytewise != nil {
		d.bytewise.scan(stream[8:], ends, weighted)
	} else {
		kernel.Delimiters(stream, d.delimiters, ends, weighted)
	}

	room := kernel.PositionsRoom(ends)
	if room > 2*most+1024 {
		return nil, false
	}
	bounds := arena.Fit(s.Arena, &s.bounds, 1+room)
	bounds[0] = 0
	n := kernel.Positions(ends, 1, bounds[1:])
	if int(bounds[n]) > 8*len(packed) {
		n-- // The zeros past the end completed a codeword.
	}
	ranks = arena.Fit(s.Arena, &s.ranks, n)
	known := d.ranks.Ranks(weighted, bounds, ranks)
	padding := 8*len(packed) - int(bounds[n])
	return ranks, known && n > 0 && padding < 8 && packed[len(packed)-1]>>(8-padding) == 0
}
