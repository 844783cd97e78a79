package codeword_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/pkg/code"
)

const entries = 50_000

var names = []string{"D1", "D2", "D235", "D3+", "D24+", "D1234", "D2.3.11", "D30.", "Fib2", "Fib3", "Fib20"}

func pack(c code.Code, ranks []uint32) []byte {
	table, out := make([]uint64, entries), make([]byte, kernel.PackRoom(len(ranks)))
	codeword.Codewords(c, table)
	return out[:kernel.Pack(ranks, table, out)]
}

func someRanks(seed, n int) (ranks []uint32) {
	for r := testkit.Random(seed); len(ranks) < n; {
		ranks = append(ranks, uint32(r.IntN(max(1, entries>>r.IntN(17)))))
	}
	return ranks
}

func TestCodewordsAreThoseOfTheCode(t *testing.T) {
	for _, name := range names {
		c, table := testkit.Code(t, name), make([]uint64, entries)
		codeword.Codewords(c, table)
		for _, rank := range someRanks(1, 500) {
			var got []byte
			for i := range table[rank] & 0xff {
				got = append(got, '0'+byte(table[rank]>>(8+i)&1))
			}
			if want, err := c.Word(uint64(rank)); err != nil || string(got) != want {
				t.Fatalf("%s rank %d: got %s, want %s (%v)", name, rank, got, want, err)
			}
		}
	}
}

func TestBothDecodersReturnTheRanks(t *testing.T) {
	for seed, name := range names {
		for _, kind := range []method.Decoder{method.Auto, method.Table, method.Parallel} {
			c, want := testkit.Code(t, name), someRanks(seed, 3000+seed)
			d, err := codeword.NewDecoder(new(arena.Arena), c, entries, kind)
			if (err != nil) != (kind == method.Parallel && c.Order() > 0) {
				t.Fatalf("%s, kind %d: %v", name, kind, err)
			} else if err != nil {
				continue
			}
			scratch, packed := &codeword.Scratch{Arena: new(arena.Arena)}, pack(c, want)
			if got, ok := d.Ranks(packed, 1<<17, scratch); !ok || !slices.Equal(got, want) {
				t.Errorf("%s, kind %d: wrong ranks", name, kind)
			}
			if _, ok := d.Ranks(append(packed, 0), 1<<17, scratch); ok {
				t.Errorf("%s, kind %d: an extra byte passed as padding", name, kind)
			}
		}
	}
}

func TestFinderMissesNothingAndPassesLittle(t *testing.T) {
	for seed, name := range names {
		c, ranks := testkit.Code(t, name), someRanks(seed, 300)
		packed := pack(c, ranks)
		for _, rank := range ranks {
			if !codeword.NewFinder(c, []uint32{7001, 7002, 7003, 7004, rank}).In(packed) {
				t.Fatalf("%s: rank %d was missed", name, rank)
			}
		}
		passed := 0
		for rank := uint32(40_000); rank < 40_200; rank++ {
			if !slices.Contains(ranks, rank) && codeword.NewFinder(c, []uint32{rank}).In(packed) {
				passed++
			}
		}
		if passed > 10 && c.Counts()[10] > 0 {
			t.Errorf("%s: %d of 200 absent ranks passed", name, passed)
		}
	}
}

func TestBestIsWithinAThousandthOfAnExhaustiveSearch(t *testing.T) {
	for _, slope := range []float64{0, 0.6, 0.9, 1, 1.1, 1.4, 2.5} {
		for _, size := range []int{3, 300, 100_000} {
			counts := make([]uint64, size)
			for i := range counts {
				counts[i] = 1 + uint64(1e6/math.Pow(float64(i+1), slope))
			}
			d := codeword.NewDistribution(counts)
			best := d.Best()
			for set := 1; set < 1<<11; set++ {
				name := "D"
				for run := 1; run <= 10; run++ {
					if set>>run&1 != 0 {
						name += strconv.Itoa(run) + "."
					}
				}
				if name += "+"[:set&1]; set == 1 {
					name = "Fib3"
				}
				if d.Bits(testkit.Code(t, name)) < d.Bits(best)-d.Bits(best)/1000 {
					t.Fatalf("slope %g, %d entries: %s beats %s", slope, size, name, best)
				}
			}
		}
	}
}
