//go:build !amd64 || purego

package kernel

// Only the portable tier is ever active here. The names that the other tiers
// call only have to exist.

func bestTier() tier { return portable }

var (
	classifyAVX2       = classifyPortable
	classifyPartsAVX2  = classifyPartsPortable
	delimitersAVX2     = delimitersPortable
	positionsBMI       = positionsPortable
	positionsAVX512    = positionsPortable
	ranksAVX2          = func(*RankTable, []byte, []uint32, []uint32) bool { return false }
	ranksAVX512        = ranksPortable
	expandAVX2         = expandPortable
	findAVX2           = findPortable
	scatterPrefetching = scatterPortable
	findAVX512         = findPortable
	crcAVX512          = crcPortable
	joinAVX2           = func(o Offers, shift uint64, block, offers []uint32, _ *joinSteps) int {
		return joinPortable(o, shift, block, offers)
	}
	packBMI        = packPortable
	lookupAVX2     = lookupPortable
	gatherAVX2     = gatherPortable
	weighAVX2      func([]uint32, []Place, []Way, *CopyPrices, int) int
	selectAVX2     func([]uint32, int32, []uint32, *[256][8]byte) int
	sameLengthAVX2 func(a, b []uint32) int
	expandAVX512   func([]uint32, []Slot, []byte, []byte, int) (int, int)
	weighAVX512    func([]uint32, []Place, []Way, *CopyPrices, int) int
	readValuesBMI  = readValuesPortable
	stampAVX2      = stampPortable
	offerBMI       = offerPortable
	resolveAVX2    = resolvePortable
	prefetchEach   = prefetchPortable
)
