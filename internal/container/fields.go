package container

import "encoding/binary"

// maxNumber is far above every limit, and low enough that sums of numbers cannot overflow.
const maxNumber = 1 << 45

// fields reads a body. Where a field is missing or impossible it remembers that, so that callers check once.
type fields struct {
	rest    []byte
	invalid bool
}

func (f *fields) number() int64 {
	value, n := binary.Uvarint(f.rest)
	if n <= 0 {
		f.invalid = true
		return 0
	}
	f.rest = f.rest[n:]
	return int64(min(value, maxNumber))
}

func (f *fields) uint32() uint32 {
	if len(f.rest) < 4 {
		f.invalid = true
		return 0
	}
	value := binary.LittleEndian.Uint32(f.rest)
	f.rest = f.rest[4:]
	return value
}

// extent reads the measures of a text that is not empty.
func (f *fields) extent() Extent {
	size := f.number()
	lines := f.number()
	e := Extent{Bytes: size, Newlines: lines / 2, Open: lines%2 == 1}
	if e.Lines() == 0 || e.Lines() > e.Bytes {
		f.invalid = true
	}
	return e
}

func appendNumber(out []byte, number int64) []byte { return binary.AppendUvarint(out, uint64(number)) }

func appendExtent(out []byte, e Extent) []byte {
	out = appendNumber(out, e.Bytes)
	return appendNumber(out, 2*e.Newlines+e.openLines())
}
