package entropy

import "github.com/mdz/mdz/internal/machine/arena"

// A codeword and a Found both keep a length in their low bits.
const (
	lengthBits = 4
	lengthMask = 1<<lengthBits - 1
)

// Found is a decoded symbol, above the length of its codeword.
type Found uint

// Symbol returns the symbol.
func (f Found) Symbol() uint { return uint(f >> lengthBits) }

// Length returns the length of the codeword in bits.
func (f Found) Length() uint { return uint(f & lengthMask) }

const (
	quickBits = 7
	quickSize = 1 << quickBits
	// Slow is the result of Lookup for a codeword longer than quickBits.
	Slow Found = MaxLength
)

// A Decoder holds a table for each context. It is safe for concurrent use.
type Decoder struct {
	Quick
	// tables says, by context, where its table starts in canonical. A table is the number of codewords
	// of each length, and then the symbols in order of codeword. In place of the count for length 0 it
	// has the number of quickBits-bit strings that start with a codeword, and in place of that for 1,
	// the number of such codewords.
	tables    []uint32
	canonical []uint16
}

// Quick decodes short codewords. It is apart so that a hot loop can keep it in registers.
type Quick []uint16

// Lookup decodes the symbol at the bottom of window, or returns Slow.
func (q Quick) Lookup(context uint, window uint64) Found {
	return Found(q[context*quickSize+uint(window%quickSize)])
}

// Decode is Lookup for the codewords that it leaves.
//
// The codewords of one length are consecutive numbers. So at each length, offset is the
// distance from the first of them, and place is where their symbols start.
func (d *Decoder) Decode(context uint, window uint64) Found {
	table := d.canonical[d.tables[context]:]
	offset := uint(reverse(uint32(window%quickSize), quickBits)) - uint(table[0])
	place := MaxLength + 1 + uint(table[1])
	window >>= quickBits
	// The table is complete, so some length fits.
	for length := uint(quickBits + 1); ; length++ {
		offset = offset<<1 | uint(window&1)
		window >>= 1
		count := uint(table[length])
		if offset < count {
			return Found(uint(table[place+offset])<<lengthBits | length)
		}
		offset -= count
		place += count
	}
}

// Symbol reads one symbol. Hot loops call Lookup themselves.
func (r *Reader) Symbol(d *Decoder, context uint) uint {
	window := r.Peek()
	found := d.Lookup(context, window)
	if found == Slow {
		found = d.Decode(context, window)
	}
	r.Skip(found.Length())
	return found.Symbol()
}

// Tables reads what Tally.WriteTables wrote. The alphabet has at most 4096
// symbols. The result must not be used if the reader has failed.
func (r *Reader) Tables(a *arena.Arena, contexts, alphabet int) *Decoder {
	d := &Decoder{Quick: arena.Dirty[uint16](a, contexts*quickSize), tables: arena.Dirty[uint32](a, contexts)}
	scratch := arena.Dirty[uint16](a, alphabet)
	// An empty table reads symbol 0 from no bits.
	var shared [quickSize]uint16
	d.add(a, r.table(scratch), &shared)
	for context := range contexts {
		quick := (*[quickSize]uint16)(d.Quick[context*quickSize:])
		symbols := r.table(scratch)
		if r.failed {
			break
		}
		if len(symbols) == 0 {
			d.tables[context] = 0
			*quick = shared
			continue
		}
		d.tables[context] = uint32(len(d.canonical))
		d.add(a, symbols, quick)
	}
	return d
}

// table returns a table's symbols with their lengths, each as a Found. Scratch is as long as the alphabet.
func (r *Reader) table(scratch []uint16) []uint16 {
	n, alphabet := r.Gamma(), len(scratch)
	if n > alphabet {
		r.failed = true
	}
	if r.failed || n == 0 {
		return nil
	}
	symbol := -1
	covered := 0 // the strings of MaxLength bits that start with a codeword
	for i := range n {
		symbol = min(symbol+r.Gamma()+1, alphabet)
		length := r.Bits(lengthBits)
		scratch[i] = uint16(symbol<<lengthBits) | uint16(length)
		covered += 1 << (MaxLength - length)
	}
	if symbol == alphabet || covered != 1<<MaxLength {
		r.failed = true
		return nil
	}
	return scratch[:n]
}

// add appends a table to canonical, and fills in its quick form.
func (d *Decoder) add(a *arena.Arena, symbols []uint16, quick *[quickSize]uint16) {
	var perLength [MaxLength + 1]uint32
	for _, found := range symbols {
		perLength[Found(found).Length()]++
	}
	size := MaxLength + 1 + len(symbols)
	d.canonical = arena.Grow(a, d.canonical, size)
	table := d.canonical[len(d.canonical):][:size]
	d.canonical = d.canonical[:len(d.canonical)+size]

	var place [MaxLength + 1]uint32
	total := uint32(MaxLength + 1)
	for length, count := range perLength {
		table[length] = uint16(count)
		place[length] = total
		total += count
	}
	next := firstCodewords(&perLength)
	table[0] = uint16(next[quickBits] + perLength[quickBits])
	table[1] = uint16(place[quickBits+1] - (MaxLength + 1))

	for _, found := range symbols {
		length := Found(found).Length()
		codeword := reverse(next[length], length)
		next[length]++
		table[place[length]] = found >> lengthBits
		place[length]++
		if length > quickBits {
			quick[codeword%quickSize] = uint16(Slow)
			continue
		}
		for ; codeword < quickSize; codeword += 1 << length {
			quick[codeword] = found
		}
	}
}
