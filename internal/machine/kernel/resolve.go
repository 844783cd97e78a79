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

// ResolveSlack is the room that a Resolver needs past its parts, and past the limit of its output.
const ResolveSlack = 16

// A Resolver carries out the copies of a block.
type Resolver struct {
	Side  []byte
	Place uint64 // in Side, in bits
	Last  [RememberedLanes]uint32
	// Out has the tokens so far, and capacity for Limit of them and ResolveSlack more.
	Out   []uint32
	Limit int
}

// Resolve appends the parts up to the last of the marks, which are ascending indexes of parts, with what each
// mark repeats in its place. It stops before a copy that starts before Out or ends past the Limit, and is then not ok.
// The side stream must have 8 bytes more than MostCopyBits for each mark.
func (r *Resolver) Resolve(c *CopyCode, parts, marks []uint32) (ok bool) {
	if len(marks) == 0 {
		return true
	}
	_ = r.Side[int(r.Place/8)+len(marks)*MostCopyBits/8+8]
	_, _ = parts[:marks[len(marks)-1]+ResolveSlack], r.Out[:r.Limit+ResolveSlack]
	return resolve(r, c, parts, marks)
}

func resolvePortable(r *Resolver, c *CopyCode, parts, marks []uint32) bool {
	var next uint32
	for _, at := range marks {
		m := &c.Marks[uint8(parts[at])]
		window := load64(r.Side, int(r.Place/8)) >> (r.Place % 8)
		length := m.Least + uint32(window)&(1<<m.ExtraBits-1)
		window >>= m.ExtraBits
		found := c.Found[m.Table+uint32(window%(1<<DistanceBits))]
		symbol, codewordBits, allBits := found>>9, found>>5&15, found&31
		r.Place += uint64(m.ExtraBits) + uint64(allBits)

		stored := c.Least[symbol] + uint32(window&(1<<allBits-1)>>codewordBits)
		lanes := Place{r.Last[0], r.Last[1], r.Last[2], stored}
		r.Last = lanes.RememberedAfter(int(m.Kind+RememberedLanes) % (RememberedLanes + 1))

		start := len(r.Out) + int(at-next)
		from, end := start-int(r.Last[0]), start+int(length)
		if from < 0 || end > r.Limit {
			return false
		}
		r.Out = append(r.Out, parts[next:at]...)
		next = at + 1
		// A copy that overlaps itself doubles what it can take from with each round.
		for len(r.Out) < end {
			r.Out = append(r.Out, r.Out[from:min(len(r.Out), from+end-len(r.Out))]...)
		}
	}
	return true
}
