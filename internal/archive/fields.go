package archive

import (
	"bytes"
	"encoding/binary"
)

// fields reads the parts of a table. After a bad field it gives zeros, and remembers that.
type fields struct {
	rest []byte
	bad  bool
}

// number reads a number from 0 to most.
func (f *fields) number(most int64) int64 {
	value, n := binary.Uvarint(f.rest)
	if f.bad || n <= 0 || most < 0 || value > uint64(most) {
		f.bad = true
		return 0
	}
	f.rest = f.rest[n:]
	return int64(value)
}

func (f *fields) signed() int64 {
	value, n := binary.Varint(f.rest)
	if f.bad || n <= 0 {
		f.bad = true
		return 0
	}
	f.rest = f.rest[n:]
	return value
}

func (f *fields) take(n int64) []byte {
	if f.bad || n > int64(len(f.rest)) {
		f.bad = true
		return nil
	}
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// counted reads a size of at most most, and that many bytes.
func (f *fields) counted(most int64) []byte { return f.take(f.number(most)) }

// terminated reads up to a NUL, and passes over that.
func (f *fields) terminated() []byte {
	text, rest, found := bytes.Cut(f.rest, []byte{0})
	if f.bad || !found {
		f.bad = true
		return nil
	}
	f.rest = rest
	return text
}

func (f *fields) checksum() uint32 {
	if field := f.take(4); !f.bad {
		return binary.LittleEndian.Uint32(field)
	}
	return 0
}

// usedUp reports whether every field was good and nothing is left.
func (f *fields) usedUp() bool { return !f.bad && len(f.rest) == 0 }

func appendNumber[N int | int64](out []byte, n N) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendCounted[T string | []byte](out []byte, data T) []byte {
	return append(appendNumber(out, len(data)), data...)
}
