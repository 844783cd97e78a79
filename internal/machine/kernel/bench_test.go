package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/mdz/mdz/pkg/code"
)

// The inputs are about the size of a block, and so stay in the cache.
const benchItems = 16 << 10

// benchTiers measures work on each tier that the processor has. Its speed is given in items a second.
func benchTiers(b *testing.B, items int, work func()) {
	b.Helper()
	defer func() { active = bestTier() }()
	names := [...]string{portable: "portable", vectors: "vectors", wideVectors: "wide"}
	for active = portable; active <= bestTier(); active++ {
		b.Run(names[active], func(b *testing.B) {
			b.SetBytes(int64(items))
			for b.Loop() {
				work()
			}
		})
	}
}

// benchSymbols returns symbols below limit, of which low ones are the most frequent, as with words.
func benchSymbols(limit int) []uint32 {
	r := rand.New(rand.NewPCG(1, 1))
	symbols := make([]uint32, benchItems)
	for i := range symbols {
		symbols[i] = uint32(r.IntN(1 + (limit-1)>>r.IntN(12)))
	}
	return symbols
}

func benchText() []byte {
	const alphabet = " etaoinshr0,.\nDLU_"
	text := make([]byte, benchItems)
	for i, symbol := range benchSymbols(1 << 16) {
		text[i] = alphabet[int(symbol)%len(alphabet)]
	}
	return text
}

// A benchStream is random codewords of the code D235, ready for each step of decoding.
type benchStream struct {
	stream, weighted []byte
	ends             []uint64
	bounds           []uint32
}

const d235 = 1<<2 | 1<<3 | 1<<5

func newBenchStream() benchStream {
	const words = benchItems / 8
	s := benchStream{stream: make([]byte, 8+8*words), weighted: make([]byte, 8*words+RanksSlack), ends: make([]uint64, words)}
	r := rand.New(rand.NewPCG(1, 1))
	for i := 8; i < len(s.stream); i += 2 {
		// The bits 0110 in every sixteen keep the codewords short.
		s.stream[i] = byte(r.Uint32())
		s.stream[i+1] = byte(r.Uint32())&0x0f | 0x60
	}
	Delimiters(s.stream, d235, s.ends, s.weighted)
	s.bounds = make([]uint32, 1+PositionsRoom(s.ends))
	s.bounds = s.bounds[:1+Positions(s.ends, 1, s.bounds[1:])]
	return s
}

func BenchmarkDelimiters(b *testing.B) {
	s := newBenchStream()
	benchTiers(b, len(s.stream), func() { Delimiters(s.stream, d235, s.ends, s.weighted) })
}

func BenchmarkPositions(b *testing.B) {
	s := newBenchStream()
	out := make([]uint32, PositionsRoom(s.ends))
	benchTiers(b, len(s.bounds), func() { Positions(s.ends, 1, out) })
}

func BenchmarkRanks(b *testing.B) {
	c, err := code.Parse("D235")
	if err != nil {
		b.Fatal(err)
	}
	var table RankTable
	counts := c.Counts()
	table.Init(counts[:], 1<<16)
	s := newBenchStream()
	ranks := make([]uint32, len(s.bounds)-1)
	if !table.Ranks(s.weighted, s.bounds, ranks) {
		b.Fatal("a codeword is not in the table")
	}
	benchTiers(b, len(ranks), func() { table.Ranks(s.weighted, s.bounds, ranks) })
}

func BenchmarkExpand(b *testing.B) {
	slots := make([]Slot, 1<<15)
	for i := range slots {
		slots[i][SlotText] = StartsSpaced | EndsSpaced | byte(1+i%9)
	}
	ranks := benchSymbols(len(slots))
	long := make([]byte, ExpandSlack)
	out := make([]byte, 10*len(ranks)+ExpandSlack)
	benchTiers(b, len(ranks), func() { Expand(ranks, slots, long, out) })
}

func BenchmarkPack(b *testing.B) {
	codewords := make([]uint64, 1<<16)
	for i := range codewords {
		length := 3 + i%20
		codewords[i] = 0b011<<codewordShift | uint64(length)
	}
	symbols := benchSymbols(len(codewords))
	out := make([]byte, PackRoom(len(symbols)))
	benchTiers(b, len(symbols), func() { Pack(symbols, codewords, out) })
}

func BenchmarkJoin(b *testing.B) {
	symbols := benchSymbols(1 << 12)
	offers := make(Offers, 1<<12)
	offered := map[[2]uint32]bool{}
	for i := 1; i < len(symbols); i += 5 {
		if pair := [2]uint32(symbols[i-1:]); !offered[pair] {
			offers.Add(pair[0], pair[1], uint32(1+i%7)<<SymbolBits|uint32(i))
			offered[pair] = true
		}
	}
	block := make([]uint32, len(symbols))
	scratch := make([]uint32, len(symbols))
	benchTiers(b, len(symbols), func() {
		copy(block, symbols)
		offers.Join(block, scratch)
	})
}

func BenchmarkScatter(b *testing.B) {
	const limit = 1 << 12
	symbols := benchSymbols(limit)
	starts := make([]uint32, limit+1)
	for _, symbol := range symbols {
		starts[symbol+1]++
	}
	for i := range limit {
		starts[i+1] += starts[i]
	}
	cursors := make([]uint32, limit)
	successors := make([]uint32, len(symbols))
	benchTiers(b, len(symbols), func() {
		copy(cursors, starts)
		Scatter(symbols, limit, cursors, successors)
	})
}

func BenchmarkPrefetch(b *testing.B) {
	table := make([]uint64, 1<<20)
	indexes := benchSymbols(len(table))
	benchTiers(b, len(indexes), func() { Prefetch(table, indexes) })
}

func BenchmarkFind(b *testing.B) {
	var f Fingerprint
	for offset, value := range []byte("tone") {
		f.Allow(0, offset, value+byte(offset), 0xff)
	}
	text := benchText()
	benchTiers(b, len(text), func() { f.Find(text) })
}

func BenchmarkClassify(b *testing.B) {
	text := benchText()
	var masks [3][benchItems / 64]uint64
	benchTiers(b, len(text), func() { Classify(text, masks[0][:], masks[1][:], masks[2][:]) })
}

// Lookup has no branch, so it takes as long for tokens that it misses.
func BenchmarkLookup(b *testing.B) {
	d := Dictionary{Index: make([]uint32, 1<<16), Keys: make([]Slot, 1), Seed: [2]uint64{hashSpread, hashSpread >> 1}}
	flags := make([]uint64, benchItems/64)
	tokens := Tokens{Text: benchText(), Opens: flags, Closes: flags}
	for i := range uint32(LookupBatch) {
		tokens.Starts = append(tokens.Starts, 10*i)
		tokens.Ends = append(tokens.Ends, 10*i+1+i%9)
	}
	ids := make([]uint32, LookupBatch)
	scratch := new(LookupScratch)
	benchTiers(b, len(ids), func() { d.Lookup(&tokens, 0, ids, scratch) })
}

func BenchmarkCRC32C(b *testing.B) {
	text := benchText()
	benchTiers(b, len(text), func() { CRC32C(0, text) })
}

func BenchmarkInRange(b *testing.B) {
	text := benchText()
	mask := make([]uint64, len(text)/64)
	benchTiers(b, len(text), func() { InRange(text, '0', '9', mask) })
}

func BenchmarkGramSetAdd(b *testing.B) {
	text := benchText()
	starts := make([]uint32, len(text)-8)
	for i := range starts {
		starts[i] = uint32(i)
	}
	set := NewGramSet(20)
	benchTiers(b, len(starts), func() { set.Add(text, starts, 6) })
}
