package copies

import (
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// earlierLanes is the number of earlier places that are offered for each token.
const earlierLanes = kernel.CopyLanes - kernel.RememberedLanes

const (
	maxHashBits = 16
	hashFactor  = 0x9e3779b97f4a7c15
)

// A finder offers, for each token, the last places where the same token stood, and the same 3, 6 and 16.
// Of all copies of about one length, the nearest is the cheapest.
type finder struct {
	depth int
	// latest has a table for each lane, of the last index with each hash. A short text uses only the start of each.
	latest   *[earlierLanes << maxHashBits]uint32
	hashBits int
	// before links each index to the last one with the same six tokens. It is nil without depth.
	before []uint32
}

func newFinder(a *arena.Arena, depth, blockTokens int) finder {
	f := finder{depth: depth, hashBits: min(bits.Len(uint(blockTokens)), maxHashBits)}
	f.latest = (*[earlierLanes << maxHashBits]uint32)(arena.Dirty[uint32](a, len(f.latest)))
	if depth > 0 {
		f.before = arena.Make[uint32](a, blockTokens)
	}
	return f
}

func (f *finder) restart() {
	for lane := range earlierLanes {
		clear(f.latest[lane<<maxHashBits:][:1<<f.hashBits])
	}
}

// fill enters the tokens from first on, and gives each one's place its earlier ones. Where a hash is
// new that is the block's first token, which does no harm.
//
// Each hash shifts its oldest token out as it takes a new one in.
func (f *finder) fill(tokens []uint32, first int, places []kernel.Place) {
	var three, six, sixteen uint64
	for i, token := range tokens[first:][:15] {
		sixteen = sixteen<<4 + uint64(token)
		if i < 5 {
			six = six<<11 + uint64(token)
		}
		if i < 2 {
			three = three<<22 + uint64(token)
		}
	}
	latest, mask := f.latest, uint16(1<<f.hashBits-1)
	enter := func(lane int, hash uint16, at uint32) (distance uint32) {
		entry := &latest[lane<<maxHashBits+int(hash&mask)]
		distance = at - *entry
		*entry = at
		return distance
	}
	for i := range places {
		at, place := uint32(first+i), &places[i]
		ahead := (*[16]uint32)(tokens[at:])
		three = three<<22 + uint64(ahead[2])
		six = six<<11 + uint64(ahead[5])
		sixteen = sixteen<<4 + uint64(ahead[15])
		place[remembered] = enter(0, uint16(ahead[0]), at)
		place[remembered+1] = enter(1, uint16(three*hashFactor>>48), at)
		place[remembered+2] = enter(2, uint16(six*hashFactor>>48), at)
		place[remembered+3] = enter(3, uint16(sixteen*hashFactor>>48), at)
	}
	for i := 0; f.before != nil && i < len(places); i++ {
		f.before[first+i] = uint32(first+i) - places[i][remembered+2]
	}
}

// deepen puts in the place's last lane the longest copy that starts with the same six tokens.
func (f *finder) deepen(tokens []uint32, at int, place *kernel.Place) {
	if f.before == nil {
		return
	}
	rest := tokens[at:min(len(tokens), at+maxLength)]
	longest := kernel.SameLength(rest, tokens[at-int(place[kernel.CopyLanes-1]):])
	from := at
	for range f.depth {
		from = int(f.before[from])
		if from == 0 || longest == len(rest) {
			return
		}
		if tokens[from+longest] != rest[longest] {
			continue
		}
		if n := kernel.SameLength(rest, tokens[from:]); n > longest {
			longest = n
			place[kernel.CopyLanes-1] = uint32(at - from)
		}
	}
}
