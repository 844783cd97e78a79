package number

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// Numbers are read this many at a time.
const batchNumbers = 256

// SideSlack is the room that a side stream needs after it, for a batch that reads past its end.
const SideSlack = batchNumbers*kernel.MostValueBits/8 + 16

// A Decoder gives the numbers of a segment's blocks. It is safe for concurrent use.
type Decoder struct {
	fields []Field
	values *entropy.Decoder
	// The kernels know the fields by these.
	steps    []kernel.ValueStep
	forms    []kernel.FieldForm
	stencils []kernel.Stencil
}

// ReadDecoder reads what NewEncoder wrote. It returns nil if that is invalid.
func ReadDecoder(a *arena.Arena, tables *entropy.Reader, fields int) *Decoder {
	d := &Decoder{
		fields:   make([]Field, fields),
		steps:    arena.Dirty[kernel.ValueStep](a, fields<<kernel.StepBits),
		forms:    arena.Dirty[kernel.FieldForm](a, fields),
		stencils: arena.Dirty[kernel.Stencil](a, fields*kernel.StencilsPerField),
	}
	for i := range d.fields {
		f, ok := readField(tables)
		if !ok {
			return nil
		}
		mostDigits := f.fillStencils(d.stencils[i*kernel.StencilsPerField:])
		d.fields[i] = f
		d.forms[i] = kernel.NewFieldForm(f.difference, mostDigits, f.base.toLetters())
	}
	d.values = tables.Tables(a, fields, alphabet)
	if tables.Failed() {
		return nil
	}
	for i := range d.steps {
		field := uint(i >> kernel.StepBits)
		d.steps[i] = kernel.NoStep
		if found := d.values.Lookup(field, uint64(i)); found != entropy.Slow {
			d.steps[i] = d.fields[field].step(found)
		}
	}
	return d
}

// step returns NoStep for a codeword whose number has too many bits.
func (f *Field) step(found entropy.Found) kernel.ValueStep {
	symbol := found.Symbol()
	switch {
	case int(symbol) >= recentValues+f.precision.Symbols(valueBits):
		return kernel.NoStep
	case symbol < recentValues:
		return kernel.NewValueStep(found.Length(), 0, symbol, 0)
	default:
		base, extraBits := f.precision.Base(symbol - recentValues)
		return kernel.NewValueStep(found.Length(), extraBits, recentValues, uint(base>>extraBits))
	}
}

// Fields returns the segment's fields.
func (d *Decoder) Fields() []Field { return d.fields }

// A Reader reads the numbers of one block.
type Reader struct {
	*Decoder
	state kernel.ValueReader
	// beyond is a place in the zeros after the side stream.
	beyond uint64
}

// NewReader starts a block, from a bit of its side stream. That has SideSlack zeros more within
// its capacity. The Reader keeps its state in scratch, which it grows in the arena.
func (d *Decoder) NewReader(side []byte, from uint, a *arena.Arena, scratch *[]uint64) Reader {
	r := Reader{Decoder: d, beyond: 8 * uint64(len(side)+1)}
	r.state = kernel.ValueReader{
		Side: side[:len(side)+SideSlack], Place: min(uint64(from), r.beyond),
		Steps: d.steps, Forms: d.forms, Shelves: arena.Fit(a, scratch, kernel.ShelfWords*len(d.fields)),
	}
	r.state.Restart()
	return r
}

// Place returns the bit that the side stream has been read up to, which is past its end if it was too short.
func (r *Reader) Place() uint { return uint(r.state.Place) }

// Read writes the next number of each of the fields to a slot. It is not ok if one is too long.
func (r *Reader) Read(fields []uint32, slots []kernel.Slot) (ok bool) {
	var room [batchNumbers]uint64
	for batch := range slices.Chunk(fields, batchNumbers) {
		values := room[:len(batch)]
		if !r.readValues(batch, values) || !kernel.Stamp(values, batch, r.forms, r.stencils, slots) {
			return false
		}
		slots = slots[len(batch):]
	}
	return true
}

// readValues decodes each codeword at which the kernel stops, and has it go on from there.
func (r *Reader) readValues(fields []uint32, values []uint64) (ok bool) {
	for len(fields) > 0 {
		field, window := uint(fields[0]), r.state.Window()
		found := r.values.Lookup(field, window)
		if found == entropy.Slow {
			found = r.values.Decode(field, window)
		}
		step := r.fields[field].step(found)
		if step == kernel.NoStep {
			return false
		}
		n := r.state.Read(step, fields, values)
		r.state.Place = min(r.state.Place, r.beyond)
		fields, values = fields[n:], values[n:]
	}
	return true
}
