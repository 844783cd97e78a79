package number

import (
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
	claims []token.Claim
	values []Value
}

// NewCollector gives the fields the token numbers from firstMark on.
func (p *Plan) NewCollector(a *arena.Arena, firstMark int) *Collector {
	return &Collector{plan: p, arena: a, firstMark: uint32(firstMark), recent: arena.Dirty[uint64](a, recentValues*len(p.fields))}
}

// Collect returns the places and the values of a block's numbers. Both are valid until the next call.
func (c *Collector) Collect(survey token.Survey) ([]token.Claim, []Value) {
	c.claims, c.values = c.claims[:0], c.values[:0]
	clear(c.recent)
	numbers := newScanner(survey)
	places := newPlacer(c.plan.context, survey)
	var room [256]sighting
	for batch := numbers.next(room[:]); len(batch) > 0; batch = numbers.next(room[:]) {
		c.claims = arena.Grow(c.arena, c.claims, len(batch))
		c.values = arena.Grow(c.arena, c.values, len(batch))
		for i := range batch {
			c.take(&batch[i], places.next(&batch[i]))
		}
	}
	return c.claims, c.values
}

func (c *Collector) take(s *sighting, place uint64) {
	field, ok := c.plan.fieldFor(s, place)
	if !ok {
		field, ok = c.plan.fieldFor(s, anyPlace(s))
	}
	if !ok {
		return
	}
	f := &c.plan.fields[field]
	recent := (*history)(c.recent[recentValues*field:])
	c.claims = append(c.claims, token.NewClaim(s.start, s.end, c.firstMark+uint32(field)))
	c.values = append(c.values, recent.code(s.value, field, f.difference, f.recalls))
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
