// Package entropy codes symbols with static Huffman codes that are chosen by
// context. The vocabulary is stored with it. General entropy coders have no
// contexts, and make the word list about a quarter larger.
package entropy

import (
	"encoding/binary"
	"math/bits"
)

// A Writer collects bits, lowest first.
type Writer struct {
	data    []byte
	pending uint64
	count   uint
}

// NewWriter takes the expected number of bytes.
func NewWriter(expected int) *Writer { return &Writer{data: make([]byte, 0, expected)} }

// AppendTo returns a Writer that appends to data.
func AppendTo(data []byte) Writer { return Writer{data: data} }

// Bits writes the low n bits of value, whose other bits are zero. N is at most 32.
func (w *Writer) Bits(value uint32, n uint) {
	w.pending |= uint64(value) << (w.count & 31)
	w.count += n
	if w.count >= 32 {
		w.data = binary.LittleEndian.AppendUint32(w.data, uint32(w.pending))
		w.pending >>= 32
		w.count -= 32
	}
}

// WideBits is Bits for up to 64.
func (w *Writer) WideBits(value uint64, n uint) {
	if n > 32 {
		w.Bits(uint32(value), 32)
		value >>= 32
		n -= 32
	}
	w.Bits(uint32(value), n)
}

// Codeword writes a codeword that Huffman made.
func (w *Writer) Codeword(codeword uint32) { w.Bits(codeword>>lengthBits, uint(codeword&lengthMask)) }

// Gamma writes a number below 2^24 in the Elias gamma code of value+1.
func (w *Writer) Gamma(value int) {
	n := uint(bits.Len(uint(value+1)) - 1)
	w.Bits(1<<n, n+1)
	w.Bits(uint32(value+1-1<<n), n)
}

func gammaBits(value int) int { return 2*bits.Len(uint(value+1)) - 1 }

// Bytes pads the bits with zeros and returns them.
func (w *Writer) Bytes() []byte {
	return binary.LittleEndian.AppendUint32(w.data, uint32(w.pending))[:len(w.data)+int(w.count+7)/8]
}

// Align pads the bits with zeros to a whole byte, and returns the number of bytes so far.
func (w *Writer) Align() int {
	w.Bits(0, -w.count%8)
	return len(w.data) + int(w.count/8)
}

// A Reader reads bits, lowest first. Past the end it reads zeros, and Done
// then reports false, so that callers need check only once.
type Reader struct {
	data   []byte
	size   uint // of the stream, in bytes
	at     uint // in bits
	failed bool
}

// NewReader reads from data.
func NewReader(data []byte) *Reader { return &Reader{data: data, size: uint(len(data))} }

// NewPartReader reads the first size bytes of data. It is quicker on short streams, because it may peek
// at the bytes after them. It does not read zeros there, but Done reports false all the same.
func NewPartReader(data []byte, size int) Reader { return Reader{data: data, size: uint(size)} }

// PeekBits is how many bits Peek is sure to return.
const PeekBits = 57

// Peek returns the next bits without moving on.
func (r *Reader) Peek() uint64 {
	if r.at/8+8 <= uint(len(r.data)) {
		return binary.LittleEndian.Uint64(r.data[r.at/8:]) >> (r.at % 8)
	}
	return peekTail(r.data, r.at)
}

func peekTail(data []byte, at uint) uint64 {
	var tail [8]byte
	copy(tail[:], data[min(at/8, uint(len(data))):])
	return binary.LittleEndian.Uint64(tail[:]) >> (at % 8)
}

// Skip moves on by n bits.
func (r *Reader) Skip(n uint) { r.at += n }

// Bits reads n bits, at most 32.
func (r *Reader) Bits(n uint) uint32 {
	value := uint32(r.Peek() & (1<<n - 1))
	r.at += n
	return value
}

// Gamma reads what Writer.Gamma wrote.
func (r *Reader) Gamma() int {
	n := uint(bits.TrailingZeros64(r.Peek()))
	if n > 24 {
		r.failed = true
		return 0
	}
	r.at += n + 1
	return int(r.Bits(n)) + 1<<n - 1
}

// Failed reports whether a number or a table was invalid.
func (r *Reader) Failed() bool { return r.failed }

// Done reports whether all was valid so far, and nothing but the last byte's padding is left.
func (r *Reader) Done() bool {
	padding := r.Peek() & (1<<(-r.at%8) - 1)
	return !r.failed && (r.at+7)/8 == r.size && padding == 0
}
