package kernel

import "math/bits"

// EarlierLanes are the lanes of a Place for the last places with the same 1, 3, 6 and 16 tokens.
const EarlierLanes = CopyLanes - RememberedLanes

// runHashes has a hash of the last 3, 6 and 16 tokens. Each shifts its oldest token out as it takes a new one in.
type runHashes struct{ three, six, sixteen uint64 }

const (
	threeShift   = 22
	sixShift     = 11
	sixteenShift = 4
)

// Offer fills in the earlier lanes and the literal's price in the places of the tokens from first on,
// which MostWeighed more must follow. Every token must index literals.
//
// Latest has a table for each lane, whose size is a power of two, of the last index with each hash.
// Where a hash is new that is 0, which does no harm: the lanes are only candidates.
func Offer(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16) {
	var h runHashes
	for i, token := range tokens[first : first+len(places)+MostWeighed][:15] {
		h.sixteen = h.sixteen<<sixteenShift + uint64(token)
		if i < 5 {
			h.six = h.six<<sixShift + uint64(token)
		}
		if i < 2 {
			h.three = h.three<<threeShift + uint64(token)
		}
	}
	offer(tokens, first, places, latest, literals, &h)
}

func offerPortable(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, h *runHashes) {
	size := uint64(len(latest) / EarlierLanes)
	shift := uint64(64-bits.TrailingZeros64(size)) % 64
	// enter puts an index in a lane's table, and returns the distance from the one that was there.
	enter := func(lane, hash uint64, at uint32) uint32 {
		entry := item(latest, lane*size+hash*hashSpread>>shift)
		distance := at - *entry
		*entry = at
		return distance
	}
	three, six, all := h.three, h.six, h.sixteen
	for i := range places {
		place, at := &places[i], uint32(first+i)
		ahead := sixteen(tokens, at)
		three = three<<threeShift + uint64(ahead[2])
		six = six<<sixShift + uint64(ahead[5])
		all = all<<sixteenShift + uint64(ahead[15])
		place[RememberedLanes] = enter(0, uint64(ahead[0]), at)
		place[RememberedLanes+1] = enter(1, three, at)
		place[RememberedLanes+2] = enter(2, six, at)
		place[RememberedLanes+3] = enter(3, all, at)
		place[LiteralLane] = uint32(*item(literals, ahead[0]))
	}
}
