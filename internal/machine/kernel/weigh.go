package kernel

import "math/bits"

// Weigh finds the cheapest way to spell tokens with literals and copies.
const (
	// MostWeighed is the number of tokens that are compared at once. A copy of that length is always left to the caller.
	MostWeighed = 16

	// A Place has these lanes: the distances that are remembered, then those of earlier places
	// that may match, and then the price of a literal.
	RememberedLanes = 3
	CopyLanes       = 7
	LiteralLane     = 7

	// A Way is, from the top: its cost (24 bits), the lane of its last step (3), and that step's length (5).
	wayCostShift = 8
	wayLaneShift = 5
	// noWay is dearer than any way, also after a cost is added.
	noWay = 1 << 30

	// DistanceClasses is the number of lengths in binary that a distance may have.
	DistanceClasses = 32
)

// A Place is what may be done at one token.
type Place [8]uint32

// A Way is the cheapest way to reach a token. A lower Way is cheaper.
type Way uint32

// NewWay returns a way of one step.
func NewWay(cost uint32, lane, length int) Way {
	return Way(cost)<<wayCostShift | Way(lane)<<wayLaneShift | Way(length)
}

// Lane returns the lane of the last step.
func (w Way) Lane() int { return int(w >> wayLaneShift & 7) }

// Length returns the number of tokens in the last step.
func (w Way) Length() int { return int(w & (1<<wayLaneShift - 1)) }

func (w Way) withoutStep() Way { return w &^ (1<<wayCostShift - 1) }

// CopyPrices has a Way for each lane, each class of distance and each length less one.
// A distance's class is the index of its highest bit. Remembered distances are all of class 0.
type CopyPrices [CopyLanes][DistanceClasses][MostWeighed]Way

// rememberedAfter says, for a step in each lane, from which lanes the remembered distances come.
var rememberedAfter = [8][4]byte{{0, 1, 2}, {1, 0, 2}, {2, 0, 1}, {3, 0, 1}, {4, 0, 1}, {5, 0, 1}, {6, 0, 1}, {0, 1, 2}}

// RememberedAfter returns the distances that are remembered after a step from here in a lane.
func (p *Place) RememberedAfter(lane int) [RememberedLanes]uint32 {
	from := &rememberedAfter[lane]
	return [RememberedLanes]uint32{p[from[0]%8], p[from[1]%8], p[from[2]%8]}
}

// Weigh goes through the places, of which the first is for tokens[first] and has its remembered distances.
// It fills in those of the others, and ways[i] for each place that it reaches. It stops at the last place, where
// it does nothing more, or at the first with a copy of long tokens, and returns that place's index.
//
// Every distance is from 1 to its token's index. MostWeighed tokens follow that of the last place. No way costs 1<<22.
// Long is from 1 to MostWeighed.
func Weigh(tokens []uint32, first int, places []Place, ways []Way, prices *CopyPrices, long int) int {
	_, _ = tokens[first+len(places)+MostWeighed-2], ways[len(places)-1]
	return weigh(tokens, first, places, ways, prices, long)
}

// ahead[j] is the best way so far to the token j+1 after the current one. Once all
// steps from the current one are in it, nothing can improve ahead[0].
func weighPortable(tokens []uint32, first int, places []Place, ways []Way, prices *CopyPrices, long int) int {
	var ahead [MostWeighed]Way
	for j := range ahead {
		ahead[j] = noWay
	}
	var cost Way
	for i := range len(places) - 1 {
		place, at := &places[i], first+i
		here := (*[MostWeighed]uint32)(tokens[at:])
		for lane, distance := range place[:CopyLanes] {
			there := (*[MostWeighed]uint32)(tokens[at-int(distance):])
			class := 0
			if lane >= RememberedLanes {
				class = bits.Len32(distance) - 1
			}
			for j := 0; here[j] == there[j]; j++ {
				if j == long-1 {
					return i
				}
				ahead[j] = min(ahead[j], cost+prices[lane][class][j])
			}
		}
		way := min(ahead[0], cost+NewWay(place[LiteralLane], LiteralLane, 1))
		copy(ahead[:], ahead[1:])
		ways[i+1] = way
		cost = way.withoutStep()
		*(*[RememberedLanes]uint32)(places[i+1][:]) = places[i+1-way.Length()].RememberedAfter(way.Lane())
	}
	return len(places) - 1
}
