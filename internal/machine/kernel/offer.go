package kernel

import "math/bits"

// The earlier lanes of a Place are for the last places with the same 1, 3, 6 and 16 tokens.
const (
	EarlierLanes = CopyLanes - RememberedLanes
	SixLane      = RememberedLanes + 2
)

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
	size := len(latest) / EarlierLanes
	shift := 64 - bits.TrailingZeros(uint(size))
	for i := range places {
		at := uint32(first + i)
		ahead := (*[16]uint32)(tokens[at:])
		h.three = h.three<<threeShift + uint64(ahead[2])
		h.six = h.six<<sixShift + uint64(ahead[5])
		h.sixteen = h.sixteen<<sixteenShift + uint64(ahead[15])
		for lane, hash := range [EarlierLanes]uint64{uint64(ahead[0]), h.three, h.six, h.sixteen} {
			entry := &latest[lane*size+int(hash*hashSpread>>shift)]
			places[i][RememberedLanes+lane] = at - *entry
			*entry = at
		}
		places[i][LiteralLane] = uint32(literals[ahead[0]])
	}
}
