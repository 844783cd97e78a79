package kernel

const (
	// DistanceBits is the length of the longest codeword for a distance.
	DistanceBits = 9
	// MostCopyBits bounds what a copy takes from the side stream, and is less than one load holds.
	MostCopyBits = 48
)

// A CopyMark is what a mark says of a copy.
type CopyMark struct {
	// The length is Least plus a field of ExtraBits bits.
	Least, ExtraBits uint32
	// Table is where the copy's table starts in CopyCode.Found.
	Table uint32
	// Kind is 0 if the distance is stored, and otherwise the place of a remembered one, from 1.
	Kind uint32
}

// A FoundDistance is, from the top, a distance's symbol (7 bits), the length of its codeword (4), and that plus the bits that follow (5).
type FoundDistance uint16

// NewFoundDistance packs one.
func NewFoundDistance(symbol, length, extraBits uint) FoundDistance {
	return FoundDistance(symbol<<9 | length<<5 | (length + extraBits))
}

// A CopyCode decodes the copies of a side stream.
type CopyCode struct {
	Marks [256]CopyMark
	// Least is the least distance with each symbol.
	Least [128]uint32
	// Found has tables of 1<<DistanceBits. One that is all zeros reads no bits, for the copies that store no distance.
	Found [16 << DistanceBits]FoundDistance
}

// A Copy repeats Length tokens, from Distance tokens back.
type Copy struct{ Length, Distance uint32 }

// A CopyReader reads the copies of a block from its side stream.
type CopyReader struct {
	Side  []byte
	Place uint64 // in Side, in bits
	Last  [RememberedLanes]uint32
}

// Read reads a copy for each of the marks, which are indexes of parts.
// The side stream must have 8 bytes more than MostCopyBits for each.
func (r *CopyReader) Read(c *CopyCode, parts, marks []uint32, copies []Copy) {
	if len(marks) == 0 {
		return
	}
	_, _ = r.Side[int(r.Place/8)+len(marks)*MostCopyBits/8+8], copies[len(marks)-1]
	readCopies(r, c, parts, marks, copies)
}

func readCopiesPortable(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy) {
	side, place := r.Side, r.Place
	// The first loop leaves in each copy the distance that is stored, if any.
	for i, at := range marks {
		m := &c.Marks[uint8(*item(parts, at))]
		window := windowAt(side, place)
		length := m.Least + uint32(window)&(1<<(m.ExtraBits%32)-1)
		window >>= m.ExtraBits % 32
		found := uint32(*item(c.Found[:], m.Table+uint32(window%(1<<DistanceBits))))
		symbol, codewordBits, allBits := found>>9, found>>5&15, found&31
		place += uint64(m.ExtraBits + allBits)
		*item(copies, i) = Copy{length, c.Least[symbol] + uint32(window)&(1<<allBits-1)>>codewordBits}
	}
	r.Place = place

	// The kind cannot be predicted, so each of these conditions decides only a move between registers.
	first, second, third := r.Last[0], r.Last[1], r.Last[2]
	for i, at := range marks {
		kind, distance := c.Marks[uint8(*item(parts, at))].Kind, item(copies, i).Distance
		if kind == 1 {
			distance = first
		}
		if kind == 2 {
			distance = second
		}
		if kind == 3 {
			distance = third
		}
		if kind-1 >= 2 {
			third = second
		}
		if kind != 1 {
			second = first
		}
		first = distance
		item(copies, i).Distance = distance
	}
	r.Last = [...]uint32{first, second, third}
}
