package number

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// A Decoder gives the numbers of a segment's blocks. It is safe for concurrent use.
type Decoder struct {
	fields   []Field
	values   *entropy.Decoder
	stencils []kernel.Stencil // digitCounts for each field
	// mostDigits is by field.
	mostDigits []byte
}

// ReadDecoder reads what NewEncoder wrote. It returns nil if that is invalid.
func ReadDecoder(a *arena.Arena, tables *entropy.Reader, fields int) *Decoder {
	d := &Decoder{fields: make([]Field, fields), stencils: arena.Dirty[kernel.Stencil](a, fields*digitCounts), mostDigits: arena.Dirty[byte](a, fields)}
	for i := range d.fields {
		var ok bool
		if d.fields[i], ok = readField(tables); !ok {
			return nil
		}
		d.mostDigits[i] = byte(d.fields[i].fillStencils(d.stencils[i*digitCounts:]))
	}
	d.values = tables.Tables(a, fields, alphabet)
	if tables.Failed() {
		return nil
	}
	return d
}

// Fields returns the segment's fields.
func (d *Decoder) Fields() []Field { return d.fields }

// A Reader reads the numbers of one block.
type Reader struct {
	*Decoder
	side   *entropy.Reader
	recent []uint64 // a history for each field
}

// NewReader starts a block. It keeps its state in scratch, which it grows in the arena.
func (d *Decoder) NewReader(side *entropy.Reader, a *arena.Arena, scratch *[]uint64) Reader {
	recent := arena.Fit(a, scratch, recentValues*len(d.fields))
	clear(recent)
	return Reader{d, side, recent}
}

// Read writes the next number of each of the fields to a slot. It is not ok if one is too long.
func (r *Reader) Read(fields []uint32, slots []kernel.Slot) (ok bool) {
	var stamps [64]kernel.Stamp
	for batch := range slices.Chunk(fields, len(stamps)) {
		if !r.readStamps(batch, stamps[:len(batch)]) {
			return false
		}
		kernel.StampAll(stamps[:len(batch)], r.stencils, slots)
		slots = slots[len(batch):]
	}
	return true
}

func (r *Reader) readStamps(fields []uint32, stamps []kernel.Stamp) (ok bool) {
	for i, field := range fields {
		f := &r.fields[field]
		recent := (*history)(r.recent[recentValues*field:])
		window := r.side.Peek()
		found := r.values.Lookup(uint(field), window)
		if found == entropy.Slow {
			found = r.values.Decode(uint(field), window)
		}
		r.side.Skip(found.Length())

		symbol := found.Symbol()
		value := recent[symbol%recentValues]
		if symbol >= recentValues {
			if int(symbol-recentValues) >= f.precision.Symbols(valueBits) {
				return false
			}
			base, extraBits := f.precision.Base(symbol - recentValues)
			value = base | r.side.Peek()&(1<<extraBits-1)
			r.side.Skip(extraBits)
			if f.difference {
				value = recent[0] + uint64(unfold(value))
			}
		}
		if symbol > 0 {
			recent.promote(value, int(symbol))
		}

		digits, count := f.base.spell(value)
		if count > int(r.mostDigits[field]) {
			return false
		}
		stamps[i] = kernel.Stamp{Digits: digits, Stencil: field*digitCounts + uint32(count)}
	}
	return true
}
