package entropy

import "github.com/mdz/mdz/internal/machine/arena"

// An Encoder makes two passes over the same symbols. It counts them until
// WriteTables is called, and writes them after that.
type Encoder struct {
	arena    *arena.Arena
	alphabet int
	// rows holds each context's counts, and then its codewords as bits<<4 | length.
	rows [][]uint32
	out  *Writer
}

// NewEncoder takes the numbers of contexts and symbols.
func NewEncoder(a *arena.Arena, contexts, alphabet int) *Encoder {
	return &Encoder{arena: a, alphabet: alphabet, rows: make([][]uint32, contexts)}
}

// Symbol counts or writes a symbol.
func (e *Encoder) Symbol(context, symbol int) {
	if e.out != nil {
		e.out.Codeword(e.rows[context][symbol])
		return
	}
	if e.rows[context] == nil {
		e.rows[context] = arena.Make[uint32](e.arena, e.alphabet)
	}
	e.rows[context][symbol]++
}

// Number counts or writes a number.
func (e *Encoder) Number(context uint, value uint32) {
	symbol, extra, n := SplitNumber(value)
	e.Symbol(int(context), symbol)
	if e.out != nil {
		e.out.Bits(extra, n)
	}
}

// WriteTables ends the first pass. A context gets a table of its own only
// where that pays, and the others share one.
func (e *Encoder) WriteTables(out *Writer) {
	all, shared := arena.Make[uint32](e.arena, e.alphabet), arena.Make[uint32](e.arena, e.alphabet)
	for _, row := range e.rows {
		addCounts(all, row)
	}
	for context, row := range e.rows {
		if row != nil && !paysForTable(row, all) {
			addCounts(shared, row)
			e.rows[context] = nil
		}
	}
	writeTable(out, shared)
	for context, row := range e.rows {
		writeTable(out, row)
		if row == nil {
			e.rows[context] = shared
		}
	}
	e.out = out
}

// Switch sends the symbols from here on to another stream.
func (e *Encoder) Switch(out *Writer) { e.out = out }

func addCounts(sums, counts []uint32) {
	for symbol, count := range counts {
		sums[symbol] += count
	}
}

// paysForTable works in integers, so that every processor decides alike.
func paysForTable(counts, all []uint32) bool {
	var total, allTotal uint32
	for symbol, count := range counts {
		total, allTotal = total+count, allTotal+all[symbol]
	}
	var saved int64
	last := -1
	for symbol, count := range counts {
		if count > 0 {
			saved += int64(count) * int64(Log2(allTotal)-Log2(all[symbol])-Log2(total)+Log2(count))
			saved -= int64(gammaBits(symbol-last-1)+6) * Log2Unit
			last = symbol
		}
	}
	return saved > 8*Log2Unit
}

// writeTable replaces counts with codewords.
func writeTable(out *Writer, counts []uint32) {
	used := Huffman(counts, maxLength)
	out.Gamma(len(used))
	last := -1
	for _, symbol := range used {
		out.Gamma(symbol - last - 1)
		out.Bits(counts[symbol]&15, 4)
		last = symbol
	}
}
