package number

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/token"
)

// A Value is a coded number: its field (10 bits) above what is stored (54), which is
// the place of a recent value, or recentValues plus the number or its difference.
type Value uint64

const fieldShift = 54

func (v Value) field() int { return int(v >> fieldShift) }

// split returns the value's symbol, and the value and count of the bits that follow it.
func (v Value) split(p entropy.Precision) (symbol int, extra uint64, n uint) {
	stored := uint64(v) & (1<<fieldShift - 1)
	if stored < recentValues {
		return int(stored), 0, 0
	}
	symbol, extra, n = p.Split(stored - recentValues)
	return recentValues + symbol, extra, n
}

// code codes a field's next value, and takes note of it.
func (h *history) code(value uint64, field int, difference, recalls bool) Value {
	stored := value
	if difference {
		stored = fold(int64(value - h[0]))
	}
	stored += recentValues
	if recalls {
		if place := slices.Index(h[:], value); place >= 0 {
			stored = uint64(place)
		}
		h.promote(value, int(min(stored, recentValues)))
	}
	h[0] = value
	return Value(field)<<fieldShift | Value(stored)
}

// A Collector takes the numbers out of blocks, one block at a time.
type Collector struct {
	plan  *Plan
	arena *arena.Arena
	// firstMark is the token number of the first field.
	firstMark uint32

	recent []uint64 // a history for each field
	// barren has hashes of the ends of lines in which no number was taken. Lines of a log end alike, as
	// with a browser's name and its many numbers, and such an end is then passed over.
	barren []uint64
	seed   maphash.Seed
	claims []token.Claim
	values []Value
}

const (
	// A shorter end is as quick to read as to look up, and a longer one seldom recurs.
	leastEndBytes, mostEndBytes = 32, 512
	// There is a place for an end in this much text.
	textPerEnd = 1 << 10
)

// NewCollector gives the fields the token numbers from firstMark on. The size of the text changes only its speed.
func (p *Plan) NewCollector(a *arena.Arena, firstMark, textBytes int) *Collector {
	return &Collector{
		plan: p, arena: a, firstMark: uint32(firstMark), recent: arena.Dirty[uint64](a, recentValues*len(p.fields)),
		barren: arena.Make[uint64](a, 1<<bits.Len(uint(textBytes/textPerEnd))), seed: maphash.MakeSeed(),
	}
}

// Collect returns the places and the values of a block's numbers. Both are valid until the next call.
func (c *Collector) Collect(survey token.Survey) ([]token.Claim, []Value) {
	c.claims, c.values = c.claims[:0], c.values[:0]
	clear(c.recent)
	numbers := newScanner(survey)
	places := newPlacer(c.plan.context, survey)
	// watched is the hash of the line's end since its last number that was taken, or 0.
	var watched uint64
	for s := new(sighting); numbers.read(s); {
		if watched != 0 && int(s.start) > places.lineEnd {
			*c.barrenEntry(watched), watched = watched, 0
		}
		place := places.next(s)
		if c.take(s, place) {
			watched = 0
			continue
		}
		if end := survey.Text[s.end:places.lineEnd]; watched == 0 && len(end) >= leastEndBytes && len(end) <= mostEndBytes {
			watched = maphash.Bytes(c.seed, end) ^ mix(mix(place, places.columns), places.punctuation)
			if *c.barrenEntry(watched) == watched {
				numbers.skipTo(places.lineEnd)
			}
		}
	}
	return c.claims, c.values
}

func (c *Collector) barrenEntry(hash uint64) *uint64 { return &c.barren[hash&uint64(len(c.barren)-1)] }

// take reports whether the number has a field.
func (c *Collector) take(s *sighting, place uint64) bool {
	field, ok := c.plan.fieldFor(s, place)
	if !ok {
		field, ok = c.plan.fieldFor(s, anyPlace(s))
	}
	if !ok {
		return false
	}
	if len(c.claims) == cap(c.claims) || len(c.values) == cap(c.values) {
		c.claims, c.values = arena.Grow(c.arena, c.claims, 1), arena.Grow(c.arena, c.values, 1)
	}
	f := &c.plan.fields[field]
	recent := (*history)(c.recent[recentValues*field:])
	c.claims = append(c.claims, token.NewClaim(s.start, s.end, c.firstMark+uint32(field)))
	c.values = append(c.values, recent.code(s.value, field, f.difference, f.recalls))
	return true
}

// An Encoder writes the values of a segment to side streams.
type Encoder struct {
	fields []planned
	codes  entropy.Codes
}

// NewEncoder makes codes for the values of all the blocks, and writes the fields and their tables.
func (p *Plan) NewEncoder(a *arena.Arena, blocks [][]Value, tables *entropy.Writer) Encoder {
	for i := range p.fields {
		p.fields[i].field().write(tables)
	}
	tally := entropy.NewTally(a, len(p.fields), alphabet)
	for _, block := range blocks {
		for _, v := range block {
			symbol, _, _ := v.split(p.fields[v.field()].precision)
			tally.Add(v.field(), symbol)
		}
	}
	return Encoder{p.fields, tally.WriteTables(tables)}
}

// Write writes the values of a block.
func (e Encoder) Write(out *entropy.Writer, block []Value) {
	for _, v := range block {
		symbol, extra, n := v.split(e.fields[v.field()].precision)
		e.codes.Write(out, v.field(), symbol)
		out.WideBits(extra, n)
	}
}
