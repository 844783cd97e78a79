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
	tally, out := entropy.NewTally(new(arena.Arena), 2, 30), entropy.NewWriter(0)
	for _, symbol := range symbols {
		tally.Add(1, symbol)
	}
	codes := tally.WriteTables(out)
	for _, symbol := range symbols {
		codes.Write(out, 1, symbol)
	}
	r := entropy.NewReader(out.Bytes())
	d := r.Tables(new(arena.Arena), 2, 30)
	for i, want := range symbols {
		if got := r.Symbol(d, 1); int(got) != want {
			t.Fatalf("symbol %d: got %d, want %d", i, got, want)
		}
	}
	if !r.Done() {
		t.Error("bits are left")
	}
}

func TestNumbersSplitAndJoinAtEveryPrecision(t *testing.T) {
	for p := entropy.Precision(1); p <= 6; p++ {
		for _, value := range []uint64{0, 1, 2, 3, 63, 64, 65, 1000, 1<<32 + 5, 1<<51 - 1} {
			symbol, extra, n := p.Split(value)
			base, bits := p.Base(uint(symbol))
			if base+extra != value || bits != n || symbol >= p.Symbols(51) {
				t.Errorf("%d at precision %d: symbol %d, %d + %d in %d bits", value, p, symbol, base, extra, bits)
			}
		}
	}
}

func TestLog2IsClose(t *testing.T) {
	for x := uint32(1); x < 1<<31; x += 1 + x/37 {
		if got := float64(entropy.Log2(x)) / entropy.Log2Unit; math.Abs(got-math.Log2(float64(x))) > 0.02 {
			t.Fatalf("Log2(%d) = %g", x, got)
		}
	}
}
