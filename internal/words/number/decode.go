package number

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// A Decoder gives the numbers of a segment's blocks. It is safe for concurrent use.
type Decoder struct {
	fields   []Field
	stencils []stencil
	values   *entropy.Decoder
}

// ReadDecoder reads what NewEncoder wrote. It returns nil if that is invalid.
func ReadDecoder(a *arena.Arena, tables *entropy.Reader, fields int) *Decoder {
	d := &Decoder{fields: make([]Field, fields), stencils: make([]stencil, fields)}
	for i := range d.fields {
		var ok bool
		if d.fields[i], ok = readField(tables); !ok {
			return nil
		}
		d.stencils[i] = newStencil(&d.fields[i])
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

// Read writes the field's next number to a slot. It is not ok if the number is too long.
func (r *Reader) Read(field uint32, slot *kernel.Slot) (ok bool) {
	f := &r.fields[field]
	recent := (*history)(r.recent[recentValues*field:])
	symbol := r.side.Symbol(r.values, uint(field))
	var value uint64
	if symbol < recentValues {
		value = recent[symbol]
	} else {
		base, extraBits := f.precision.Base(symbol - recentValues)
		if int(symbol)-recentValues >= f.precision.Symbols(valueBits) {
			return false
		}
		value = base | r.side.Peek()&(1<<extraBits-1)
		r.side.Skip(extraBits)
		if f.difference {
			value = recent[0] + uint64(unfold(value))
		}
	}
	if symbol > 0 {
		recent.promote(value, int(symbol))
	}
	return r.stencils[field].write(value, slot)
}
