package container

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container/parity"
)

const (
	guardSectionBytes = HeaderBytes + parity.GuardBytes + sizeBytes
	// Guards may take this many ten-thousandths of a member. With the blocks' marks that stays under 0.7%.
	guardShare = 66
	// Data that grows can go without a guard for long, and a label counts in 32 bits.
	maxRegionBytes = 1 << 30
	// A stripe ends with the first segment that takes it past this size.
	stripeBytes = 64 << 20
)

// A Writer frames segments, and adds the guards, the parity and the index.
type Writer struct {
	out           io.Writer
	parityPercent int
	err           error

	written, text int64 // in the member
	guards        int64
	index         []IndexEntry
	guard         parity.Guard
	stripe        []byte
}

// NewWriter writes to out. A parityPercent of 0 adds no parity.
func NewWriter(out io.Writer, parityPercent int) *Writer {
	return &Writer{out: out, parityPercent: parityPercent}
}

// Write writes a segment. Blocks holds the marked blocks, in any number of pieces.
func (w *Writer) Write(head *Head, blocks [][]byte) error { return w.WriteIndexed(head, blocks, nil) }

// WriteIndexed writes a segment, and before it a search index with that content unless it is empty.
func (w *Writer) WriteIndexed(head *Head, blocks [][]byte, searchIndex []byte) error {
	if len(searchIndex) > MaxContentBytes {
		return contentTooLarge()
	}
	if len(w.index) == maxSegments {
		w.finishMember()
	}
	w.prepare()
	head.TextOffset = w.text
	section := head.Section()
	if len(searchIndex) > 0 {
		header, _ := ParseHeader(section)
		tied := binary.LittleEndian.AppendUint32(append(newSection(), searchIndex...), header.BodySum)
		w.write(sealWithSize(tied, KindSearchIndex))
	}
	w.index = append(w.index, IndexEntry{Offset: w.written, Text: head.Text()})
	w.text += head.Text().Bytes
	w.write(section)
	for _, piece := range blocks {
		w.write(piece)
	}
	return w.err
}

// WriteSkippable writes a skippable section after the last segment so far.
func (w *Writer) WriteSkippable(kind byte, content []byte) error {
	if len(content) > MaxContentBytes {
		return contentTooLarge()
	}
	w.prepare()
	w.write(sealWithSize(append(newSection(), content...), kind))
	return w.err
}

// prepare writes what is due before more sections. Redundancy waits until
// then so that the last of it can cover the end section too.
func (w *Writer) prepare() {
	if w.written == 0 {
		w.startMember()
		return
	}
	if w.affordsGuards(2) { // The last guard must still be affordable.
		w.writeGuard()
	} else if w.guard.Len() > maxRegionBytes {
		w.guard = parity.Guard{}
	}
	if len(w.stripe) >= stripeBytes {
		w.writeParity()
	}
}

// Close ends the member.
func (w *Writer) Close() error {
	if w.written == 0 {
		w.startMember()
	}
	w.finishMember()
	return w.err
}

func (w *Writer) startMember() { w.write(append([]byte(Magic), Version)) }

func (w *Writer) finishMember() {
	end := End{Index: w.index, Offset: w.written}
	guarded := w.affordsGuards(1)
	if guarded {
		end.TrailerBytes = guardSectionBytes
	}
	if w.parityPercent > 0 {
		sized := end
		sized.TrailerBytes = 1
		l := parity.Layout{StripeBytes: len(w.stripe) + len(sized.section()) + int(end.TrailerBytes), Percent: w.parityPercent}
		end.TrailerBytes += int64(HeaderBytes + l.Packets()*l.PacketBytes() + sizeBytes)
	}
	w.write(end.section())
	if guarded {
		w.writeGuard()
	}
	if w.parityPercent > 0 {
		w.writeParity()
	}
	w.written, w.text, w.guards, w.index, w.guard = 0, 0, 0, w.index[:0], parity.Guard{}
}

// affordsGuards also keeps data that does not compress within a thousandth of its size.
func (w *Writer) affordsGuards(n int64) bool {
	return (w.guards+n)*guardSectionBytes <= (w.written+guardSectionBytes)*guardShare/10000 &&
		(w.parityPercent > 0 || w.written+n*guardSectionBytes <= w.text+w.text/1100)
}

func (w *Writer) writeGuard() {
	w.write(sealWithSize(w.guard.Append(newSection()), KindGuard))
	w.guards, w.guard = w.guards+1, parity.Guard{}
}

func (w *Writer) writeParity() {
	section, err := parity.AppendPackets(newSection(), w.stripe, w.parityPercent)
	if err != nil {
		w.err = fmt.Errorf("%w: %w", ErrLimit, err)
		return
	}
	w.send(sealWithSize(section, KindParity))
	w.stripe, w.guard = w.stripe[:0], parity.Guard{}
}

func (w *Writer) write(data []byte) {
	w.guard.Add(data)
	if w.parityPercent > 0 {
		w.stripe = append(w.stripe, data...)
	}
	w.send(data)
}

func (w *Writer) send(data []byte) {
	w.written += int64(len(data))
	if w.err != nil {
		return
	}
	n, err := w.out.Write(data)
	if w.err = err; err == nil && n < len(data) {
		w.err = io.ErrShortWrite
	}
}

func contentTooLarge() error {
	return fmt.Errorf("%w: a skippable section of more than %d bytes", ErrLimit, MaxContentBytes)
}
