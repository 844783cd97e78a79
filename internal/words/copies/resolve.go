package copies

import (
	"math"
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// Slack is the room that Resolve needs past its parts, and past the limit of its output.
const Slack = kernel.RepeatSlack

// Parts are resolved this many at a time, which keeps the lists between the steps in the cache.
const batchParts = 512

// noDistance is a context in which a distance is read from no bits, so that a copy that has none takes no branch.
const noDistance = distanceContexts

// A valueClass is the lengths or distances that one symbol stands for.
type valueClass struct{ least, extraBits, extraMask uint32 }

func newValueClass(p entropy.Precision, symbol uint32) valueClass {
	base, extraBits := p.Base(uint(symbol))
	return valueClass{uint32(base) + 1, uint32(extraBits), 1<<extraBits - 1}
}

// A meaning is what a mark says of a copy.
type meaning struct {
	valueClass
	context uint32
	// takes is all ones for the copy's kind, and zeros for the others.
	takes [kinds]uint32
}

// tables are the same for every segment. Their sizes spare the bounds checks.
type tables struct {
	meanings  [256]meaning
	distances [128]valueClass
}

var sharedTables = sync.OnceValue(func() *tables {
	var t tables
	for mark := range uint32(Marks) {
		m := &t.meanings[mark]
		m.valueClass = newValueClass(lengthPrecision, classOf(mark))
		m.takes[kindOf(mark)] = math.MaxUint32
		m.context = noDistance
		if kindOf(mark) == newDistance {
			m.context = distanceContext(classOf(mark))
		}
	}
	for symbol := range uint32(distanceSymbols) {
		t.distances[symbol] = newValueClass(distancePrecision, symbol)
	}
	return &t
})

// A Decoder resolves the copies of a segment's blocks. It is safe for concurrent use.
type Decoder struct{ distances *entropy.Decoder }

// ReadDecoder reads what NewEncoder wrote. The result must not be used if the reader has failed.
func ReadDecoder(a *arena.Arena, tables *entropy.Reader) *Decoder {
	d := &Decoder{tables.Tables(a, distanceContexts, distanceSymbols)}
	d.distances.AddEmptyContext()
	return d
}

// A Resolver resolves the copies of one block.
type Resolver struct {
	decoder *Decoder
	side    *entropy.Reader
	last    recent
	// out has the tokens so far, and room for limit of them and Slack more.
	out   []uint32
	limit int
}

// NewResolver starts a block, whose tokens may fill out but for Slack.
func (d *Decoder) NewResolver(side *entropy.Reader, out []uint32) Resolver {
	return Resolver{decoder: d, side: side, last: atFirst, out: out[:0], limit: len(out) - Slack}
}

// Tokens returns all that has been resolved.
func (r *Resolver) Tokens() []uint32 { return r.out }

// Resolve takes the block's next parts, and puts in place of each copy's mark what it repeats.
// It stops, and is not ok, at a copy from before the block or when the tokens would be too many.
func (r *Resolver) Resolve(parts []uint32) (ok bool) {
	_ = parts[:len(parts)+Slack]
	var marks [batchParts + kernel.RepeatSlack]uint32
	var sequences [batchParts]kernel.Sequence
	for len(parts) > 0 {
		batch := parts[:min(len(parts), batchParts)]
		parts = parts[len(batch):]
		count := kernel.Select(batch, math.MinInt32+Marks, marks[:])
		r.decoder.read(batch, marks[:count], r.side, &r.last, &sequences)
		sound, taken, end := check(sequences[:count], len(r.out), r.limit)
		kernel.Repeat(sequences[:sound], batch, r.out[:r.limit+Slack], len(r.out))
		r.out = r.out[:end]
		if sound < count || end+len(batch)-taken > r.limit {
			return false
		}
		r.out = append(r.out, batch[taken:]...)
	}
	return true
}

// read makes a sequence for each of the marks, which are indexes of parts. Nothing in the loop
// branches on the kind of copy, which cannot be predicted.
func (d *Decoder) read(parts, marks []uint32, side *entropy.Reader, last *recent, sequences *[batchParts]kernel.Sequence) {
	t := sharedTables()
	quick, place := d.distances.Quick, side.Place()
	first, second, third := last[0], last[1], last[2]
	var next uint32
	for i, at := range marks {
		m := &t.meanings[uint8(parts[at])]
		window := side.PeekAt(place)
		length := m.least + uint32(window)&m.extraMask
		window >>= m.extraBits % 32
		found := quick.Lookup(uint(m.context), window)
		if found == entropy.Slow {
			found = d.distances.Decode(uint(m.context), window)
		}
		class := &t.distances[found.Symbol()%uint(len(t.distances))]
		place += uint(m.extraBits) + found.Length() + uint(class.extraBits)
		stored := class.least + uint32(window>>found.Length())&class.extraMask

		distance := stored&m.takes[0] | first&m.takes[1] | second&m.takes[2] | third&m.takes[3]
		third ^= (third ^ second) & (m.takes[0] | m.takes[3])
		second ^= (second ^ first) &^ m.takes[1]
		first = distance
		sequences[i%batchParts] = kernel.Sequence{Literals: at - next, Length: length, Distance: distance}
		next = at + 1
	}
	side.Skip(place - side.Place())
	*last = recent{first, second, third}
}

// check returns how many of the sequences stay within the block, if they are written from at on;
// how many parts those take; and where their output ends.
func check(sequences []kernel.Sequence, at, limit int) (sound, taken, end int) {
	for i, s := range sequences {
		start := at + int(s.Literals)
		if int(s.Distance) > start || start+int(s.Length) > limit {
			return i, taken, at
		}
		at = start + int(s.Length)
		taken += int(s.Literals) + 1
	}
	return len(sequences), taken, at
}
