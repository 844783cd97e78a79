package copies

import (
	"math"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// Prices are in fractions of a bit.
const bit = 16

// prices estimates what the steps of a parse will cost.
type prices struct {
	literal []uint16 // by symbol
	short   *kernel.CopyPrices

	// Phrases will make a literal cheaper after one that it often follows. So once there has been
	// a parse, counts has its symbols, and pairs has their pairs by hash.
	counts    []uint32
	pairs     []uint16
	pairShift uint
}

// distancePrices is by context and symbol, and includes the bits that follow the symbol.
type distancePrices [distanceContexts][distanceSymbols]uint32

// information returns the cost of something that happens count times in total.
func information(count, total uint32) uint32 {
	return uint32(entropy.Log2(max(total, count))-entropy.Log2(count)) * bit / entropy.Log2Unit
}

func sum(counts []uint32) (total uint32) {
	for _, count := range counts {
		total += count
	}
	return total
}

// guessPrices takes over the counts of the tokens before any is copied.
func guessPrices(a *arena.Arena, counts []uint32) *prices {
	p := &prices{literal: arena.Dirty[uint16](a, len(counts)), short: new(kernel.CopyPrices), counts: counts}
	total := sum(counts)
	for symbol, count := range counts {
		// Phrases save about a quarter.
		p.literal[symbol] = uint16(information(max(count, 1), total) * 3 / 4)
	}
	var marks [Marks]uint32
	for mark := range uint32(Marks) {
		marks[mark] = (5+kindOf(mark))*bit + bit/2 + classOf(mark)*bit/4
	}
	var distances distancePrices
	for context := range distances {
		for symbol := range distances[context] {
			_, extraBits := distancePrecision.Base(uint(symbol))
			distances[context][symbol] = uint32(5+extraBits) * bit
		}
	}
	p.priceShortCopies(&marks, &distances)
	return p
}

// learn takes the prices from a parse of that many tokens. Each count is doubled and has one
// added, so that what did not occur is dear but possible.
func (p *prices) learn(a *arena.Arena, marked [][]uint32, copies [][]Copy, tokens int) {
	p.count(a, marked, tokens)
	total := 2*sum(p.counts) + 1
	for symbol, count := range p.counts {
		p.literal[symbol] = uint16(information(2*count+1, total))
	}
	var marks [Marks]uint32
	for mark := range marks {
		marks[mark] = uint32(p.literal[mark])
	}

	var distances distancePrices
	for _, block := range copies {
		for _, c := range block {
			if c.isNew() {
				symbol, _, _ := distancePrecision.Split(uint64(c.distance() - 1))
				distances[c.context()][symbol]++
			}
		}
	}
	for context := range distances {
		total := 2*sum(distances[context][:]) + distanceSymbols
		for symbol, count := range distances[context] {
			_, extraBits := distancePrecision.Base(uint(symbol))
			distances[context][symbol] = information(2*count+1, total) + uint32(extraBits)*bit
		}
	}
	p.priceShortCopies(&marks, &distances)
}

func (p *prices) count(a *arena.Arena, marked [][]uint32, tokens int) {
	const mostPairBits = 23
	if p.pairs == nil {
		width := min(bits.Len(uint(tokens))+1, mostPairBits)
		p.pairs = arena.Dirty[uint16](a, 1<<width)
		p.pairShift = uint(64 - width)
	}
	clear(p.pairs)
	clear(p.counts)
	for _, symbols := range marked {
		var before uint32
		for _, symbol := range symbols {
			p.counts[symbol]++
			pair := p.pair(before, symbol)
			*pair = min(*pair, math.MaxUint16-1) + 1
			before = symbol
		}
	}
}

func (p *prices) pair(first, second uint32) *uint16 {
	const hashFactor = 0x9e3779b97f4a7c15
	return &p.pairs[(uint64(first)<<20+uint64(second))*hashFactor>>(p.pairShift%64)]
}

func (p *prices) priceShortCopies(marks *[Marks]uint32, distances *distancePrices) {
	for lane := range p.short {
		kind := kindOfLane(lane)
		for length := 1; length <= kernel.MostWeighed; length++ {
			c := newCopy(kind, uint32(length), 0)
			_, _, extraBits := lengthPrecision.Split(uint64(length - 1))
			cost := marks[c.mark()] + uint32(extraBits)*bit
			if kind != newDistance {
				p.short[lane][0][length-1] = kernel.NewWay(cost, lane, length)
				continue
			}
			for class := range maxDistanceBits {
				middle, _, _ := distancePrecision.Split(1<<class + 1<<class/2 - 1)
				p.short[lane][class][length-1] = kernel.NewWay(cost+distances[c.context()][middle], lane, length)
			}
		}
	}
}

// discountPairs lowers the prices of literals in the places of the tokens from first on, which is not 0.
func (p *prices) discountPairs(tokens []uint32, first int, places []kernel.Place) {
	if p.pairs == nil {
		return
	}
	const fewestForPhrase = 4
	for i := range places {
		before, price := tokens[first+i-1], &places[i][kernel.LiteralLane]
		if count := uint32(*p.pair(before, tokens[first+i])); count >= fewestForPhrase {
			*price = min(*price, information(count, p.counts[before])+bit)
		}
	}
}
