package kernel

// NoDigit in a Stencil says that a byte takes none.
const NoDigit = 0x80

// A Stencil makes a slot of sixteen digits. Its first half has for each byte the index of a digit,
// or NoDigit. Its second half is added to those.
type Stencil [32]byte

// A Stamp is sixteen digits, one a byte and the first lowest, and the index of their stencil.
type Stamp struct {
	Digits  [2]uint64
	Stencil uint32
}

// StampAll makes a slot of each stamp. Every stamp must index stencils.
func StampAll(stamps []Stamp, stencils []Stencil, slots []Slot) {
	slots = slots[:len(stamps)]
	if active >= avx2 && len(stamps) > 0 {
		stampAVX2(stamps, stencils, slots)
		return
	}
	stampPortable(stamps, stencils, slots)
}

func stampPortable(stamps []Stamp, stencils []Stencil, slots []Slot) {
	for i, stamp := range stamps {
		stencil := &stencils[stamp.Stencil]
		slots[i] = Slot(stencil[len(Slot{}):])
		for at, index := range stencil[:len(Slot{})] {
			if index != NoDigit {
				slots[i][at] += byte(stamp.Digits[index/8%2] >> (index % 8 * 8))
			}
		}
	}
}
