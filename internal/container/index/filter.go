package index

import "encoding/binary"

const (
	// Keys fall in this many lots, of which a crowded filter keeps only some.
	lots      = 64
	maxProbes = 8
)

// A filter is the Bloom filter of one kind of gram, in a group or in the segment. It has a stripe in every page,
// and all the bits of a key lie in one of them.
type filter struct {
	// salt makes each group's mistakes independent of the others'. It is the group's number, or 0.
	salt uint32
	// The stripe starts at offset in its page.
	offset, stripeBytes int
	// probes is the number of bits that each key sets.
	probes int
	// keptLots is 0 for a filter that says nothing.
	keptLots int
}

func parseFilter(fields []byte) filter {
	return filter{stripeBytes: int(binary.LittleEndian.Uint16(fields)), probes: int(fields[2]), keptLots: int(fields[3])}
}

func (f *filter) append(out []byte) []byte {
	out = binary.LittleEndian.AppendUint16(out, uint16(f.stripeBytes))
	return append(out, byte(f.probes), byte(f.keptLots))
}

func (f *filter) isPossible() bool {
	return f.probes <= maxProbes && f.keptLots <= lots && (f.keptLots == 0 || f.stripeBytes > 0)
}

// keeps reports whether the filter would have recorded a key.
func (f *filter) keeps(key uint32) bool {
	const turn = 25 // Each group keeps other lots than its neighbours.
	return int((key/64+turn*f.salt)%lots) < f.keptLots
}

// bit returns the place in the stripe of one of a key's bits.
func (f *filter) bit(key uint32, probe int) uint32 {
	hash := (key | uint32(probe)<<longKeyBits | f.salt<<26) * 0x9e3779b1
	hash = (hash ^ hash>>15) * 0x85ebca6b
	return uint32(uint64(hash) * uint64(8*f.stripeBytes) >> 32)
}

// mayHold looks a key up in its page.
func (f *filter) mayHold(page []byte, key uint32) bool {
	if !f.keeps(key) {
		return true
	}
	stripe := page[f.offset:]
	for probe := range f.probes {
		bit := f.bit(key, probe)
		if stripe[bit/8]>>(bit%8)&1 == 0 {
			return false
		}
	}
	return true
}

// record sets the bits of the keys in pages, each of which is pageBytes long and is numbered by the bits above pageShift. It overwrites keys.
func (f *filter) record(keys []uint32, pages []byte, pageShift uint, pageBytes int) {
	if f.keptLots < lots {
		keys = f.kept(keys)
	}
	for probe := range f.probes {
		for _, key := range keys {
			bit := f.bit(key, probe)
			pages[int(key>>(pageShift%32))*pageBytes+f.offset+int(bit/8)] |= 1 << (bit % 8)
		}
	}
}

// kept moves the keys that the filter keeps to the front.
func (f *filter) kept(keys []uint32) []uint32 {
	n := 0
	for _, key := range keys {
		keys[n] = key
		if f.keeps(key) {
			n++
		}
	}
	return keys[:n]
}

// shapeFilter returns the filter that best holds so many keys in its stripes. A filter tells most when about
// half of its bits are set, so spare room goes to more probes, and a lack of it to keeping fewer keys.
func shapeFilter(keys, stripeBytes, pages int) filter {
	if stripeBytes == 0 {
		return filter{}
	}
	size := 8 * stripeBytes * pages
	keys = max(keys, 1)
	return filter{
		stripeBytes: stripeBytes,
		probes:      min(max((2*size/keys+1)/3, 1), maxProbes),
		keptLots:    max(lots*min(size, keys)/keys, 1),
	}
}

// What each kind of gram is given, in bits a key. The shares are one part in so many of a group's room.
const (
	// Two bits a key tell most names apart, since a name has several grams.
	usualBits = 2
	// A few words are cheap to give more, and a flood of numbers must leave them something.
	extraWordBits, extraWordShare, leastWordShare = 4, 20, 8
	// Clocks and phrases are affordable only where the same few recur, as in a log.
	sideShare = 12
	// Numbers get the more bits the more they outnumber words, since searches are then likely to be for them.
	mostNumberBits = 12
	// Where room is short, addresses get addressBits, and ids up to idBits before addresses get more. Addresses come
	// first because they are made of parts that every block has. An id is also ruled out by the vocabulary.
	addressBits, idBits = 3, 5
)

// shareOut returns the width of each kind's stripe, given a group's numbers of distinct keys and the most bytes that it may take of a page.
func shareOut(keys [groupKinds]int, mostBytes, pages int, hasWhole bool) (stripeBytes [groupKinds]int) {
	// A stripe that is one byte wider gives its filter this many more bits.
	step := 8 * pages
	most := mostBytes * step
	left := most
	give := func(k kind, wanted, limit int) {
		stripeBytes[k] = min(wanted/step+1, limit/step, left/step)
		left -= stripeBytes[k] * step
	}
	words := keys[wordGram]
	numbers := keys[numberGram]
	dotted := keys[dottedGram]

	wordShare := int(int64(most) * int64(words) / int64(1+words+numbers+dotted/4))
	give(wordGram, usualBits*words+min(extraWordBits*words, most/extraWordShare), max(wordShare, most/leastWordShare))
	if usualBits*keys[phraseGram] <= most/sideShare {
		give(phraseGram, usualBits*keys[phraseGram], most/sideShare)
	}
	give(clockGram, usualBits*keys[clockGram], most/sideShare)

	bitsPerKey := min(max(usualBits*(numbers+dotted)/(1+words), usualBits), mostNumberBits)
	dottedLimit := max(left-idBits*numbers, 0)
	// Ids spare a third, or two if the segment's filter has them too. They spare nothing for less than a bit a key.
	spared := left / 3
	if hasWhole {
		spared *= 2
	}
	if dotted <= spared {
		dottedLimit = max(dottedLimit, min(addressBits*dotted, spared))
	}
	give(dottedGram, bitsPerKey*dotted, dottedLimit)
	give(numberGram, bitsPerKey*numbers, left)
	return stripeBytes
}
