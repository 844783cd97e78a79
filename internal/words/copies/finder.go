package copies

import (
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// A finder offers, for each token, the last places where the same token stood, and the same 3, 6 and 16.
// Of all copies of about one length, the nearest is the cheapest.
type finder struct {
	depth int
	// latest has a table for each lane, of the last index with each hash.
	latest []uint32
	// before links each index to the last one with the same sixteen tokens. It is nil without depth.
	before []uint32
}

func newFinder(a *arena.Arena, effort Effort, blockTokens int) finder {
	hashBits := min(bits.Len(uint(blockTokens)), effort.HashBits)
	f := finder{depth: effort.Depth, latest: arena.Dirty[uint32](a, kernel.EarlierLanes<<hashBits)}
	if f.depth > 0 {
		f.before = arena.Make[uint32](a, blockTokens)
	}
	return f
}

func (f *finder) restart() { clear(f.latest) }

// fill enters the tokens from first on, and fills in their places.
func (f *finder) fill(tokens []uint32, first int, places []kernel.Place, literals []uint16) {
	kernel.Offer(tokens, first, places, f.latest, literals)
	for i := 0; f.before != nil && i < len(places); i++ {
		f.before[first+i] = uint32(first+i) - places[i][kernel.CopyLanes-1]
	}
}

// deepen puts in the place's last lane the longest copy that starts with the same sixteen tokens.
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
