package entropy

const (
	quickBits = 7
	// Slow is the result of Quick for a codeword longer than quickBits.
	Slow = 15
)

// A Decoder holds a table for each context. It is safe for concurrent use.
type Decoder struct {
	// quick gives symbol<<4 | length for the next quickBits bits.
	quick  [][1 << quickBits]uint16
	tables []*table
}

type table struct {
	perLength [maxLength + 1]uint32
	symbols   []uint16 // by length, then by number
}

// Tables reads what Encoder.WriteTables wrote. The alphabet has at most 4096
// symbols. The result must not be used if the reader has failed.
func (r *Reader) Tables(contexts, alphabet int) *Decoder {
	d := &Decoder{quick: make([][1 << quickBits]uint16, contexts), tables: make([]*table, contexts)}
	var sharedQuick [1 << quickBits]uint16
	shared := r.table(alphabet, &sharedQuick)
	for context := 0; context < contexts && !r.failed; context++ {
		if d.tables[context] = r.table(alphabet, &d.quick[context]); d.tables[context] == nil {
			d.tables[context], d.quick[context] = shared, sharedQuick
		}
	}
	return d
}

// table returns nil for an empty table, and leaves quick as it is: symbol 0 in no bits.
func (r *Reader) table(alphabet int, quick *[1 << quickBits]uint16) *table {
	n := r.Gamma()
	if n == 0 {
		return nil
	}
	if n > alphabet {
		r.failed = true
		return nil
	}
	t := &table{}
	both := make([]uint16, 2*n)
	entries := both[n:]
	t.symbols = both[:n]
	symbol, kraft := -1, 0
	for i := range entries {
		symbol += r.Gamma() + 1
		length := r.Bits(4)
		if symbol >= alphabet {
			r.failed = true
			return nil
		}
		entries[i] = uint16(symbol<<4) | uint16(length)
		t.perLength[length]++
		kraft += 1 << (maxLength - length)
	}
	if kraft != 1<<maxLength {
		r.failed = true
		return nil
	}
	t.arrange(entries, quick)
	return t
}

func (t *table) arrange(entries []uint16, quick *[1 << quickBits]uint16) {
	var place [maxLength + 1]uint32
	for length := 1; length <= maxLength; length++ {
		place[length] = place[length-1] + t.perLength[length-1]
	}
	next := firstCodewords(&t.perLength)
	for _, entry := range entries {
		length := uint(entry & 15)
		codeword := reverse(next[length], length)
		t.symbols[place[length]] = entry >> 4
		next[length]++
		place[length]++
		if length > quickBits {
			quick[codeword%(1<<quickBits)] = Slow
			continue
		}
		for ; codeword < 1<<quickBits; codeword += 1 << length {
			quick[codeword] = entry
		}
	}
}

// Quick is Decode for short codewords, and small enough to inline. For others it returns Slow.
func (d *Decoder) Quick(context uint, window uint64) uint {
	return uint(d.quick[context][window%(1<<quickBits)])
}

// Chain reads symbols below 256, each in the context of the one before and the first in context 0.
func (d *Decoder) Chain(r *Reader, out []byte) {
	var symbol, used uint
	window := r.Peek()
	for i := range out {
		entry := d.Quick(symbol, window)
		if entry == Slow {
			entry = d.Decode(symbol, window)
		}
		symbol, used, window = entry>>4, used+entry&15, window>>(entry&15)
		out[i] = byte(symbol)
		// Three codewords always fit, and a fixed rhythm is predicted well.
		if i%3 == 2 {
			r.Skip(used)
			window, used = r.Peek(), 0
		}
	}
	r.Skip(used)
}

// Decode returns the symbol at the bottom of window, shifted left by 4, plus
// its length in bits. It is for the codewords that Quick leaves.
func (d *Decoder) Decode(context uint, window uint64) uint {
	t := d.tables[context]
	var codeword, place uint32
	// The table is complete, so some length fits.
	for length := uint(1); ; length++ {
		codeword, window = codeword<<1|uint32(window&1), window>>1
		if count := t.perLength[length]; codeword >= count {
			codeword, place = codeword-count, place+count
			continue
		}
		return uint(t.symbols[place+codeword])<<4 | length
	}
}
