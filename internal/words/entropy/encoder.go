package entropy

import "github.com/mdz/mdz/internal/machine/arena"

// A Tally counts symbols by context, so that codes can be made for them.
type Tally struct {
	arena    *arena.Arena
	alphabet int
	// Longest is the most bits that a codeword may have.
	Longest int
	rows    [][]uint32 // by context; nil for one that has not occurred
}

// NewTally takes the numbers of contexts and symbols.
func NewTally(a *arena.Arena, contexts, alphabet int) *Tally {
	return &Tally{arena: a, alphabet: alphabet, Longest: MaxLength, rows: make([][]uint32, contexts)}
}

// Add counts a symbol.
func (t *Tally) Add(context, symbol int) {
	if t.rows[context] == nil {
		t.rows[context] = arena.Make[uint32](t.arena, t.alphabet)
	}
	t.rows[context][symbol]++
}

// Codes holds a codeword for each context and symbol that was counted, as Huffman makes them.
type Codes [][]uint32

// Write writes a symbol.
func (c Codes) Write(out *Writer, context, symbol int) { out.Codeword(c[context][symbol]) }

// WriteNumber writes a number whose symbol was counted.
func (c Codes) WriteNumber(out *Writer, context int, p Precision, value uint64) {
	symbol, extra, n := p.Split(value)
	c.Write(out, context, symbol)
	out.WideBits(extra, n)
}

// AddNumber counts a number's symbol.
func (t *Tally) AddNumber(context int, p Precision, value uint64) {
	symbol, _, _ := p.Split(value)
	t.Add(context, symbol)
}

// WriteTables turns the counts into codes, which uses the Tally up, and writes their tables.
// A context gets a table of its own only where that pays, and the others share one.
func (t *Tally) WriteTables(out *Writer) Codes {
	all := arena.Make[uint32](t.arena, t.alphabet)
	for _, row := range t.rows {
		addCounts(all, row)
	}
	shared := arena.Make[uint32](t.arena, t.alphabet)
	codes := Codes(t.rows)
	t.rows = nil
	for context, row := range codes {
		if row != nil && !paysForTable(row, all) {
			addCounts(shared, row)
			codes[context] = nil
		}
	}
	t.writeTable(out, shared)
	for context, row := range codes {
		t.writeTable(out, row)
		if row == nil {
			codes[context] = shared
		}
	}
	return codes
}

func addCounts(sums, counts []uint32) {
	for symbol, count := range counts {
		sums[symbol] += count
	}
}

// paysForTable works in integers, so that every processor decides alike.
func paysForTable(counts, all []uint32) bool {
	var total, allTotal uint32
	for symbol, count := range counts {
		total += count
		allTotal += all[symbol]
	}
	var saved int64
	last := -1
	for symbol, count := range counts {
		if count == 0 {
			continue
		}
		sharedCost := Log2(allTotal) - Log2(all[symbol])
		ownCost := Log2(total) - Log2(count)
		tableBits := gammaBits(symbol-last-1) + 6
		saved += int64(count)*int64(sharedCost-ownCost) - int64(tableBits)*Log2Unit
		last = symbol
	}
	return saved > 8*Log2Unit
}

// writeTable replaces counts with codewords.
func (t *Tally) writeTable(out *Writer, counts []uint32) {
	used := Huffman(counts, t.Longest)
	out.Gamma(len(used))
	last := -1
	for _, symbol := range used {
		out.Gamma(symbol - last - 1)
		out.Bits(counts[symbol]&lengthMask, lengthBits)
		last = symbol
	}
}
