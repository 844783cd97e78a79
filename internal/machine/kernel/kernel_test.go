package kernel

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/mdz/mdz/pkg/code"
)

// fenced returns an array with guard bytes before it and an unreadable page after it.
func fenced[T byte | uint32 | uint64 | Slot | [2]uint64](t *testing.T, n int) []T {
	t.Helper()
	const guard = 64
	var element T
	memory := fencedBytes(t, guard+n*int(unsafe.Sizeof(element)))
	pattern := bytes.Repeat([]byte{0xa5}, guard)
	copy(memory, pattern)
	t.Cleanup(func() {
		if !bytes.Equal(memory[:guard], pattern) {
			t.Error("the bytes before an array were overwritten")
		}
	})
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[guard])), n)
}

func fencedCopy[T byte | uint32 | uint64 | Slot](t *testing.T, values []T) []T {
	t.Helper()
	out := fenced[T](t, len(values))
	copy(out, values)
	return out
}

// Each kernel runs on arbitrary data, and describes its result.
var kernels = map[string]func(t *testing.T, data []byte, r *rand.Rand) string{
	"classify": runClassify, "parts": runClassifyParts, "weigh": runWeigh, "gather": runGather, "select": runSelect, "resolve": runResolve, "offer": runOffer,
	"stamp": runStamp, "values": runValues, "ranks": runRanks, "expand": runExpand, "find": runFind,
	"pack": runPack, "lookup": runLookup, "scatter": runScatter, "crc": runCRC, "join": runJoin, "prefetch": runPrefetch,
}

func FuzzTiersAgree(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 150 {
		data := make([]byte, r.IntN(1+i*10))
		for j := range data {
			data[j] = [...]byte{byte(r.Uint32()), byte(r.Uint32() & r.Uint32() & r.Uint32()), "ab _9\x00\xff"[r.IntN(7)]}[i%3]
		}
		f.Add(data, r.Uint64())
	}
	f.Fuzz(func(t *testing.T, data []byte, seed uint64) {
		defer func() { active = bestTier() }()
		for name, run := range kernels {
			var want string
			for active = portable; active <= bestTier(); active++ {
				if got := run(t, data, rand.New(rand.NewPCG(seed, 0))); active == portable {
					want = got
				} else if got != want {
					t.Fatalf("%s on tier %d:\n got %.400s\nwant %.400s", name, active, got, want)
				}
			}
		}
	})
}

func runClassifyParts(t *testing.T, data []byte, _ *rand.Rand) string {
	n := len(data) / 64
	digit, upper, underscore := fenced[uint64](t, n), fenced[uint64](t, n), fenced[uint64](t, n)
	ClassifyParts(fencedCopy(t, data[:64*n]), digit, upper, underscore)
	return fmt.Sprint(digit, upper, underscore)
}

func runClassify(t *testing.T, data []byte, _ *rand.Rand) string {
	n := len(data) / 64
	word, space, high := fenced[uint64](t, n), fenced[uint64](t, n), fenced[uint64](t, n)
	Classify(fencedCopy(t, data[:64*n]), word, space, high)
	for i, b := range data[:64*n] {
		isWord := b == '_' || b >= '0' && b <= '9' || b >= 'a' && b <= 'z' || b >= 'A' && b <= 'Z'
		if set := func(mask []uint64) bool { return mask[i/64]>>(i%64)&1 != 0 }; set(word) != isWord || set(space) != (b == ' ') || set(high) != (b > 127) {
			t.Fatalf("byte %#x is classed wrongly", b)
		}
	}
	return fmt.Sprint(word, space, high)
}

func runRanks(t *testing.T, data []byte, r *rand.Rand) string {
	c, err := code.Parse([]string{"D2", "D235", "D3+", "D1", "D12", "D2.3.11", "D1234", "D40."}[r.IntN(8)])
	if err != nil {
		t.Fatal(err)
	}
	var set uint64
	for run := range 64 {
		if c.IsDelimiter(run) {
			set |= 1 << run
		}
	}
	words := (len(data) + 31) / 32 * 4
	stream, ends, weighted := fenced[byte](t, 8+8*words), fenced[uint64](t, words), fenced[byte](t, 8*words+RanksSlack)
	copy(stream[8:], data)
	Delimiters(stream, set, ends, weighted)
	bounds := fenced[uint32](t, 1+PositionsRoom(ends))
	n := Positions(ends, 1, bounds[1:])
	var table RankTable
	counts := c.Counts()
	table.Init(counts[:], 1+r.IntN(1<<r.IntN(21)))
	ranks := fenced[uint32](t, n)
	ok := table.Ranks(weighted, fencedCopy(t, bounds[:n+1]), ranks)
	result := fmt.Sprintf("%t %x %x %d %d", ok, ends, weighted, bounds[:n+1], ranks)
	// One codeword outside the table sends all to the portable code, so try short runs too.
	for from := 0; from+16 <= n; from += 64 {
		result += fmt.Sprint(table.Ranks(weighted, bounds[from:], ranks[:16]), ranks[:16])
	}
	return result
}

func symbolsOf(t *testing.T, data []byte) []uint32 {
	symbols := fenced[uint32](t, len(data))
	for i, b := range data {
		symbols[i] = uint32(b)
	}
	return symbols
}

func runExpand(t *testing.T, data []byte, r *rand.Rand) string {
	slots, long := fenced[Slot](t, 256), fenced[byte](t, 300+ExpandSlack)
	for i := range long {
		long[i] = byte(r.Uint32())
	}
	for i := range slots {
		copy(slots[i][:], long[i:])
		if size := r.IntN(256); i%5 == 0 {
			slots[i].SetLong(300-size, size, long[i]&(StartsSpaced|EndsSpaced))
		} else {
			slots[i][SlotText] = long[i]&(StartsSpaced|EndsSpaced) | byte(1+size%SlotText)
		}
	}
	out := fenced[byte](t, r.IntN(1+60*len(data))+ExpandSlack)
	return string(out[:Expand(symbolsOf(t, data), slots, long, out)])
}

func runFind(t *testing.T, data []byte, r *rand.Rand) string {
	var f Fingerprint
	for lane := range r.IntN(9) {
		at := r.IntN(len(data) + 1)
		for offset, b := range append(bytes.Clone(data[at:]), 1, 2, 3, 4)[:FingerprintBytes] {
			f.Allow(lane, offset, b, byte(r.Uint32()|r.Uint32()))
		}
	}
	data = fencedCopy(t, data)
	var found []int
	for at := f.Find(data); at < len(data); at += 1 + f.Find(data[at+1:]) {
		found = append(found, at)
	}
	return fmt.Sprint(found)
}

func runPack(t *testing.T, data []byte, r *rand.Rand) string {
	codewords, longest := fenced[uint64](t, 256), 1+r.IntN(MaxCodewordBits)
	for i := range codewords {
		length := longest - r.IntN(longest)*r.IntN(2)
		codewords[i] = r.Uint64()>>(64-length)<<8 | uint64(length)
	}
	out := fenced[byte](t, PackRoom(len(data)))
	return string(out[:Pack(symbolsOf(t, data), codewords, out)])
}

func runLookup(t *testing.T, data []byte, r *rand.Rand) string {
	text, word := fenced[byte](t, len(data)+16), fenced[uint64](t, len(data)/64+1)
	copy(text, data)
	closes := fenced[uint64](t, len(word))
	for i := range word {
		word[i], closes[i] = r.Uint64(), r.Uint64()
	}
	// A crowded table, so that places are often taken by other tokens.
	d := Dictionary{fenced[uint32](t, 256), fenced[Slot](t, 257)[:1], [2]uint64{r.Uint64(), r.Uint64()}}
	var starts, ends []uint32
	for at := 0; at < len(data) && len(starts) < LookupBatch; at = int(ends[len(ends)-1]) {
		starts, ends = append(starts, uint32(at)), append(ends, uint32(min(len(data), at+1+r.IntN(1+r.IntN(20)))))
	}
	starts, ends = fencedCopy(t, starts), fencedCopy(t, ends)
	keys := make([]Slot, len(starts))
	for i, start := range starts {
		if key := &keys[i]; ends[i]-start <= SlotText {
			key[SlotText] = byte(copy(key[:], text[start:ends[i]])) | byte(word[start/64]>>(start%64)&1)*StartsSpaced |
				byte(closes[ends[i]/64]>>(ends[i]%64)&1)*EndsSpaced
			if place := d.Hash(binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint64(key[8:])) % 256; d.Index[place] == 0 {
				d.Index[place], d.Keys = uint32(len(d.Keys)), append(d.Keys, *key)
			}
		}
	}
	ids := fenced[uint32](t, len(starts))
	missed := d.Lookup(&Tokens{text, starts, ends, word, closes}, 0, ids, new(LookupScratch))
	for i, key := range keys {
		if want := slices.Index(d.Keys[1:], key); slices.Contains(missed, uint32(i)) != (want < 0) || want >= 0 && int(ids[i]) != want {
			t.Fatalf("token %d, %q, should have id %d; got %d, and missed %d", i, key, want, ids[i], missed)
		}
	}
	return fmt.Sprint(ids, missed)
}

func runScatter(t *testing.T, data []byte, _ *rand.Rand) string {
	if len(data) == 0 {
		return ""
	}
	cursors, successors := fenced[uint32](t, 256), fenced[uint32](t, len(data))
	for _, b := range data {
		for later := int(b) + 1; later < len(cursors); later++ {
			cursors[later]++
		}
	}
	Scatter(symbolsOf(t, data), 256, cursors, successors)
	return fmt.Sprint(cursors, successors)
}

func runJoin(t *testing.T, data []byte, r *rand.Rand) string {
	if len(data) == 0 {
		return ""
	}
	block, offers := symbolsOf(t, data), Offers(fenced[[2]uint64](t, 1<<MinIndexBits))
	offered := map[[2]uint32]bool{}
	for i := 1; i < len(block); i += 1 + r.IntN(3) {
		if pair := [2]uint32(block[i-1:]); !offered[pair] {
			offers.Add(pair[0], pair[1], (1+r.Uint32N(3))<<SymbolBits|r.Uint32N(symbolMask))
			offered[pair] = true
		}
	}
	return fmt.Sprint(block[:offers.Join(block, fenced[uint32](t, len(block)))])
}

// Some indexes lie past the table.
func runPrefetch(t *testing.T, data []byte, r *rand.Rand) string {
	table, indexes := fenced[uint64](t, r.IntN(256)), symbolsOf(t, data)
	Prefetch(table, indexes)
	return fmt.Sprint(table, indexes)
}

func runCRC(t *testing.T, data []byte, r *rand.Rand) string {
	return fmt.Sprint(CRC32C(r.Uint32(), fencedCopy(t, data)))
}

func TestPositionsRefusesAShortArray(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	masks := []uint64{1<<64 - 1, 1<<64 - 1}
	Positions(masks, 0, fenced[uint32](t, bits.OnesCount64(masks[0])+1))
}
