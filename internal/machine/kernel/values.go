package kernel

const (
	// RecentValues is the length of a field's history.
	RecentValues = 16
	// StepBits is how many bits of a side stream pick a ValueStep.
	StepBits = 7
	// MostValueBits bounds what a number takes from the side stream.
	MostValueBits = 72
)

// A ValueStep is what a codeword says of a number. Its bytes are, from the lowest: the bits that the number takes in all;
// those of its codeword; the index of a recent value, or RecentValues for a new one; and the new one's leading bits.
type ValueStep uint32

// NoStep stands for a codeword that the table cannot tell.
const NoStep ValueStep = 1<<32 - 1

// NewValueStep takes at most 15 bits of codeword, at most 56 that follow it, and 6 leading ones. A recent value has only its codeword.
func NewValueStep(codewordBits, extraBits, recent, leading uint) ValueStep {
	return ValueStep(codewordBits + extraBits | codewordBits<<8 | recent<<16 | leading<<24)
}

// A FieldForm is how a field's values are stored and written. Its bytes are, from the lowest: 1 if a new value
// is a difference; the most digits that a value may have; and what a digit past 9 has added, which is 0 for a decimal.
type FieldForm uint32

// NewFieldForm takes at most 15 digits.
func NewFieldForm(difference bool, mostDigits int, toLetters byte) FieldForm {
	form := FieldForm(mostDigits)<<8 | FieldForm(toLetters)<<16
	if difference {
		form |= 1
	}
	return form
}

func (f FieldForm) oneIfDifference() uint64 { return uint64(f & 1) }
func (f FieldForm) mostDigits() int         { return int(uint8(f >> 8)) }
func (f FieldForm) toLetters() uint64       { return uint64(uint8(f >> 16)) }

// ShelfWords is the room that a ValueReader needs for each field's history, which is kept so that no value
// ever moves. The last word lists the places of the values, latest first, in four bits each from the bottom.
const ShelfWords = RecentValues + 1

// A ValueReader reads the numbers of a block from its side stream.
type ValueReader struct {
	Side  []byte
	Place uint64 // in Side, in bits
	// These are by field. Steps has a table of 1<<StepBits for each.
	Steps   []ValueStep
	Forms   []FieldForm
	Shelves []uint64
}

// Restart makes every field's history zeros.
func (r *ValueReader) Restart() {
	clear(r.Shelves)
	for order := RecentValues; order < len(r.Shelves); order += ShelfWords {
		r.Shelves[order] = 0xfedcba9876543210
	}
}

// Window returns at least the next 57 bits.
func (r *ValueReader) Window() uint64 { return load64(r.Side, int(r.Place/8)) >> (r.Place % 8) }

// Read reads a value for each of the fields, which are not none. The step for the first is given. It stops before
// one whose step is NoStep, and returns how many it has read. The side stream must have 8 bytes more than MostValueBits for each.
func (r *ValueReader) Read(first ValueStep, fields []uint32, values []uint64) int {
	_, _ = r.Side[int(r.Place/8)+len(fields)*MostValueBits/8+8], values[len(fields)-1]
	return readValues(r, first, fields, values)
}

// A new value takes the place of the oldest, so it comes to the front just as a recent one does.
// Whether it is new cannot be predicted, so every number takes the same steps.
func readValuesPortable(r *ValueReader, step ValueStep, fields []uint32, values []uint64) int {
	// A window has 57 bits, so after a number of this many it still has those that pick the next step.
	const narrow = 57 - StepBits
	at := r.Place
	i := 0
	for {
		allBits, codewordBits, leading := uint64(uint8(step)), uint64(step>>8)%64, uint64(step>>24)
		var value, rest uint64
		if allBits <= narrow {
			window := windowAt(r.Side, at)
			rest = window >> allBits
			value = (window ^ (rest^leading)<<allBits) >> codewordBits
		} else {
			if step == NoStep {
				break
			}
			extraBits := (allBits - codewordBits) % 64
			value = leading<<extraBits | windowAt(r.Side, at+codewordBits)&(1<<extraBits-1)
			rest = windowAt(r.Side, at+allBits)
		}
		at += allBits

		field := uint64(*item(fields, i))
		shelf := sixteen(r.Shelves, ShelfWords*field)
		order := item(r.Shelves, ShelfWords*field+RecentValues)
		// This is the shift to a recent value's place in the order. For a new value it is 64, which gives that of the latest.
		shift := uint64(step>>14) & 0x7c
		// A recent value is a difference of 0 from itself. So all but a new value that is no difference are sums.
		sum := shelf[*order>>(shift%64)%RecentValues] + (value>>1 ^ -(value & 1))
		if shift+item(r.Forms, field).oneIfDifference() != 64 {
			value = sum
		}
		shift = (shift - shift>>6<<2) % 64
		place := *order >> shift % RecentValues
		*order ^= (*order ^ (*order<<4 | place)) & (RecentValues<<shift - 1)
		shelf[place] = value
		*item(values, i) = value

		i++
		if i == len(fields) {
			break
		}
		step = *item(r.Steps, uint64(*item(fields, i))<<StepBits+rest%(1<<StepBits))
	}
	r.Place = at
	return i
}

// windowAt returns at least 57 bits of a stream, from a bit on.
func windowAt(stream []byte, at uint64) uint64 { return peek64(stream, at/8) >> (at % 8) }
