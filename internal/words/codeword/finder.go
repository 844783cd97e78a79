package codeword

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/pkg/code"
)

// groupSize is how many codewords share a fingerprint before it lets too much through.
const groupSize = 4

// A Finder tells whether packed bits may hold any of a few codewords, without decoding them.
type Finder struct {
	groups []group
}

type group struct {
	fingerprint kernel.Fingerprint // lane s stands for a start at bit s of a byte
	patterns    []pattern
}

// A pattern is a codeword after the bits with which every codeword ends.
type pattern struct {
	bits, mask uint64
	lead       int
}

// NewFinder looks for the codewords of the ranks. A rank that has none is left out.
func NewFinder(c code.Code, ranks []uint32) *Finder {
	f := &Finder{}
	for i, rank := range ranks {
		if i%groupSize == 0 {
			f.groups = append(f.groups, group{})
		}
		word, err := c.Word(uint64(rank))
		if err != nil {
			continue
		}
		shortest, _ := c.Word(0) // A code that has a later rank has this one.
		f.groups[i/groupSize].add(shortest, word)
	}
	return f
}

func (g *group) add(lead, word string) {
	p := pattern{lead: len(lead)}
	all := lead + word
	for i := range min(len(all), MaxBits) {
		p.bits |= uint64(all[i]-'0') << i
		p.mask |= 1 << i
	}
	g.patterns = append(g.patterns, p)
	for shift := range 8 {
		for offset := range kernel.FingerprintBytes {
			g.fingerprint.Allow(shift, offset, byte(p.bits<<shift>>(8*offset)), byte(p.mask<<shift>>(8*offset)))
		}
	}
}

// In reports whether the block may hold one of the codewords. It never misses one.
func (f *Finder) In(packed []byte) bool {
	for i := range f.groups {
		if f.groups[i].in(packed) {
			return true
		}
	}
	return false
}

func (g *group) in(packed []byte) bool {
	// Nothing precedes a block's first codeword.
	first := window(packed)
	for _, p := range g.patterns {
		if first&(p.mask>>p.lead) == p.bits>>p.lead {
			return true
		}
	}
	for at := g.fingerprint.Find(packed); at < len(packed); at += 1 + g.fingerprint.Find(packed[at+1:]) {
		bits := window(packed[at:])
		for _, p := range g.patterns {
			for shift := range 8 {
				if bits>>shift&p.mask == p.bits {
					return true
				}
			}
		}
	}
	return false
}

func window(packed []byte) uint64 {
	var first [8]byte
	copy(first[:], packed)
	return binary.LittleEndian.Uint64(first[:])
}
