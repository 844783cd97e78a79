package integer

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/mdz/mdz/pkg/code"
)

// maxWordBits is past the codeword of any 64-bit integer in any code.
const maxWordBits = 4096

// A Writer packs the codewords of integers into bytes, highest bit first, as the paper does.
type Writer struct {
	code    code.Code
	out     *bufio.Writer
	pending byte
	count   int
}

// NewWriter returns a Writer that writes to w. The caller must Close it.
func NewWriter(w io.Writer, c code.Code) *Writer { return &Writer{code: c, out: bufio.NewWriter(w)} }

// Write writes one integer.
func (w *Writer) Write(n uint64) error {
	word, err := Encode(w.code, n)
	for i := 0; i < len(word) && err == nil; i++ {
		w.pending |= (word[i] - '0') << (7 - w.count)
		if w.count++; w.count == 8 {
			err = w.flushByte()
		}
	}
	return err
}

func (w *Writer) flushByte() error {
	b := w.pending
	w.pending, w.count = 0, 0
	return w.out.WriteByte(b)
}

// Close pads the last byte with zeros and flushes. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.count > 0 {
		if err := w.flushByte(); err != nil {
			return err
		}
	}
	return w.out.Flush()
}

// A Reader reads what a Writer wrote.
type Reader struct {
	code    code.Code
	in      *bufio.Reader
	current byte
	left    int
	word    []byte
}

// NewReader returns a Reader that reads from r.
func NewReader(r io.Reader, c code.Code) *Reader { return &Reader{code: c, in: bufio.NewReader(r)} }

// Read returns the next integer. At the end it returns io.EOF, or
// io.ErrUnexpectedEOF if more than padding is left over.
func (r *Reader) Read() (uint64, error) {
	r.word = r.word[:0]
	for run := 0; len(r.word) < maxWordBits; {
		bit, err := r.bit()
		if errors.Is(err, io.EOF) && !isPadding(len(r.word), !bytes.Contains(r.word, []byte{'1'})) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return 0, err
		}
		r.word = append(r.word, '0'+bit)
		if bit == 1 && run+1 == r.code.Order() || bit == 0 && r.code.IsDelimiter(run) {
			return Decode(r.code, string(r.word))
		}
		run = (run + 1) * int(bit)
	}
	return 0, overflow()
}

func (r *Reader) bit() (bit byte, err error) {
	if r.left == 0 {
		if r.current, err = r.in.ReadByte(); err != nil {
			return 0, err
		}
		r.left = 8
	}
	r.left--
	return r.current >> r.left & 1, nil
}

func isPadding(length int, allZero bool) bool { return length < 8 && allZero }
