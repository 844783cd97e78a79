package entropy_test

import (
	"math"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

func TestSkewedCountsStillDecode(t *testing.T) {
	// Fibonacci counts would give codewords of 24 bits.
	var symbols []int
	for symbol, a, b := 0, 1, 1; symbol < 25; symbol, a, b = symbol+1, b, a+b {
		for range a {
			symbols = append(symbols, symbol)
		}
	}
	e, out := entropy.NewEncoder(new(arena.Arena), 2, 30), entropy.NewWriter(0)
	for pass := range 2 {
		for _, symbol := range symbols {
			e.Symbol(0, symbol)
		}
		if pass == 0 {
			e.WriteTables(out)
		}
	}
	r := entropy.NewReader(out.Bytes())
	d := r.Tables(new(arena.Arena), 2, 30)
	for _, want := range symbols {
		entry := d.Lookup(0, r.Peek())
		if entry == entropy.Slow {
			entry = d.Decode(0, r.Peek())
		}
		if r.Skip(entry & 15); int(entry>>4) != want {
			t.Fatalf("got symbol %d, want %d", entry>>4, want)
		}
	}
	if !r.Done() {
		t.Error("bits are left over")
	}
}

func TestLog2IsClose(t *testing.T) {
	for x := uint32(1); x < 1<<31; x += 1 + x/37 {
		if got := float64(entropy.Log2(x)) / entropy.Log2Unit; math.Abs(got-math.Log2(float64(x))) > 0.02 {
			t.Fatalf("Log2(%d) = %g", x, got)
		}
	}
}
