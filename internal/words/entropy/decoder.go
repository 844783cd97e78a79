package entropy

import "github.com/mdz/mdz/internal/machine/arena"

const (
	quickBits = 7
	quickSize = 1 << quickBits
	// Slow is the result of Quick for a codeword longer than quickBits.
	Slow = 15
)

// A Decoder holds a table for each context. It is safe for concurrent use.
type Decoder struct {
	Quick
	// tables holds, by context, the number of codewords of each length and
	// then the symbols in order of codeword.
	tables [][]uint16
}

// Quick decodes short codewords. It is apart so that a hot loop can keep it in registers.
type Quick []uint16

// Lookup returns the symbol at the bottom of window, shifted left by 4, plus its length in bits. Or it returns Slow.
func (q Quick) Lookup(context uint, window uint64) uint {
	return uint(q[context*quickSize+uint(window%quickSize)])
}

// Decode is Lookup for the codewords that it leaves.
func (d *Decoder) Decode(context uint, window uint64) uint {
	table := d.tables[context]
	codeword, place := uint(0), uint(maxLength+1)
	// The table is complete, so some length fits.
	for length := uint(1); ; length++ {
		codeword, window = codeword<<1|uint(window&1), window>>1
		count := uint(table[length])
		if codeword < count {
			return uint(table[place+codeword])<<4 | length
		}
		codeword, place = codeword-count, place+count
	}
}

// Tables reads what Encoder.WriteTables wrote. The alphabet has at most 4096
// symbols. The result must not be used if the reader has failed.
func (r *Reader) Tables(a *arena.Arena, contexts, alphabet int) *Decoder {
	d := &Decoder{Quick: arena.Dirty[uint16](a, contexts*quickSize), tables: make([][]uint16, contexts)}
	// An empty table reads symbol 0 from no bits.
	sharedQuick, entries := arena.Make[uint16](a, quickSize), arena.Dirty[uint16](a, alphabet)
	shared := r.table(a, entries, sharedQuick)
	for context := 0; context < contexts && !r.failed; context++ {
		quick := d.Quick[context*quickSize:][:quickSize]
		if d.tables[context] = r.table(a, entries, quick); d.tables[context] == nil {
			d.tables[context] = shared
			copy(quick, sharedQuick)
		}
	}
	return d
}

// table returns nil for an empty table. Entries is scratch space, as long as the alphabet.
func (r *Reader) table(a *arena.Arena, entries, quick []uint16) []uint16 {
	n, alphabet := r.Gamma(), len(entries)
	if r.failed = r.failed || n > alphabet; r.failed || n == 0 {
		return nil
	}
	var perLength [maxLength + 1]uint32
	symbol, kraft := -1, 0
	for i := range n {
		symbol = min(symbol+r.Gamma()+1, alphabet)
		length := r.Bits(4)
		entries[i] = uint16(symbol<<4) | uint16(length)
		perLength[length]++
		kraft += 1 << (maxLength - length)
	}
	if r.failed = r.failed || symbol == alphabet || kraft != 1<<maxLength; r.failed {
		return nil
	}

	table := arena.Dirty[uint16](a, maxLength+1+n)
	var place [maxLength + 1]uint32
	total := uint32(maxLength + 1)
	for length, count := range perLength {
		table[length], place[length], total = uint16(count), total, total+count
	}
	next := firstCodewords(&perLength)
	for _, entry := range entries[:n] {
		length := uint(entry & 15)
		codeword := reverse(next[length], length)
		table[place[length]] = entry >> 4
		next[length]++
		place[length]++
		if length > quickBits {
			quick[codeword%quickSize] = Slow
			continue
		}
		for ; codeword < quickSize; codeword += 1 << length {
			quick[codeword] = entry
		}
	}
	return table
}
