package copies

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/token"
)

// The parse weighs this many tokens together. No short copy crosses from one stretch into the next.
const stretchTokens = 4096

// A parser finds the cheapest way to spell blocks with literals and copies.
//
// Short copies are weighed against each other by kernel.Weigh. A long one is taken as soon as it
// is met, and the tokens under it are not weighed at all, which is most of the speed.
type parser struct {
	arena  *arena.Arena
	prices *prices
	finder finder
	long   int

	tokens []uint32
	places []kernel.Place
	ways   []kernel.Way
	path   []uint32

	symbols []uint32
	copies  []Copy
}

func newParser(a *arena.Arena, effort Effort, p *prices, blockTokens int) *parser {
	places := min(blockTokens, stretchTokens) + 1
	return &parser{
		arena: a, prices: p, finder: newFinder(a, effort, blockTokens), long: cmp.Or(effort.Long, kernel.MostWeighed),
		places: arena.Dirty[kernel.Place](a, places), ways: arena.Dirty[kernel.Way](a, places), path: arena.Dirty[uint32](a, places),
	}
}

// parse returns the block's symbols and copies, which are valid until the next call.
func (p *parser) parse(block []uint32) ([]uint32, []Copy) {
	p.tokens = padded(p.arena, block)
	p.finder.restart()
	// With these out of the way, every distance that is remembered at first lies within the block.
	at := min(len(block), remembered)
	p.symbols = append(arena.Fit(p.arena, &p.symbols, len(block))[:0], block[:at]...)
	p.copies = p.copies[:0]
	last := atFirst
	for first := at; first < len(block); first += stretchTokens {
		end := min(first+stretchTokens, len(block))
		p.finder.fill(p.tokens, first, p.places[:end-first], p.prices.literal)
		p.prices.discountPairs(p.tokens, first, p.places[:end-first])
		p.copies = arena.Grow(p.arena, p.copies, end-first)
		for at < end {
			places := p.places[at-first : end-first+1]
			*(*recent)(places[0][:]) = last
			reached := kernel.Weigh(p.tokens, at, places, p.ways, p.prices.short, p.long)
			p.takePath(at, places[:reached+1])
			at += reached
			last = recent(places[reached][:])
			if at < end {
				length, lane := p.takeLong(at, &places[reached])
				last = places[reached].RememberedAfter(lane)
				at += length
			}
		}
	}
	return p.symbols, p.copies
}

// padded returns the block followed by tokens that match no other.
func padded(a *arena.Arena, block []uint32) []uint32 {
	block = arena.Grow(a, block, token.Slack)
	for i := range uint32(token.Slack) {
		block = append(block, math.MaxUint32-i)
	}
	return block
}

// takePath follows the ways back from the last place to the first, which is for the token at start, and then takes those steps.
func (p *parser) takePath(start int, places []kernel.Place) {
	steps := 0
	for i := len(places) - 1; i > 0; i -= p.ways[i].Length() {
		p.path[steps] = uint32(p.ways[i])
		steps++
	}
	// Every step is written as a copy, and a literal then keeps neither the copy nor its mark. A branch would often be mispredicted.
	symbols := p.symbols[len(p.symbols):][:steps]
	copies, count := p.copies[:cap(p.copies)], len(p.copies)
	at := 0
	for i := range symbols {
		way := kernel.Way(p.path[steps-1-i])
		c := Copy(places[at][way.Lane()])<<distanceShift | shortCopies[uint8(way)]
		copies[count] = c
		symbol, isCopy := p.tokens[start+at], 0
		if way.Lane() != kernel.LiteralLane {
			symbol, isCopy = c.mark(), 1
		}
		symbols[i] = symbol
		count += isCopy
		at += way.Length()
	}
	p.symbols = p.symbols[:len(p.symbols)+steps]
	p.copies = copies[:count]
}

// shortCopies has the length and the mark for the low byte of each kernel.Way.
var shortCopies = func() (copies [256]Copy) {
	for i := range copies {
		way := kernel.Way(i)
		copies[i] = newCopy(kindOfLane(way.Lane()), uint32(max(way.Length(), 1)), 0)
	}
	return copies
}()

func kindOfLane(lane int) uint32 {
	if lane < remembered {
		return uint32(1 + lane)
	}
	return newDistance
}

// takeLong takes the best copy from a place that has a long one.
func (p *parser) takeLong(at int, place *kernel.Place) (length, lane int) {
	p.finder.deepen(p.tokens, at, place)
	rest := p.tokens[at:min(len(p.tokens), at+maxLength)]
	// A token that one copy leaves out is likely to be part of the next, so it counts for little.
	const perToken = 2 * bit
	best := math.MinInt
	for i, distance := range place[:kernel.CopyLanes] {
		earlier := p.tokens[at-int(distance):]
		if earlier[p.long-1] != rest[p.long-1] {
			continue
		}
		n := kernel.SameLength(rest, earlier)
		score := n * perToken
		if i >= remembered {
			score -= (bits.Len32(distance) + 2) * bit
		}
		if n >= p.long && score > best {
			best, length, lane = score, n, i
		}
	}
	c := newCopy(kindOfLane(lane), uint32(length), place[lane])
	p.copies = append(p.copies, c)
	p.symbols = append(p.symbols, c.mark())
	return length, lane
}
