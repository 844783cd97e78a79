package container

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container/parity"
)

const (
	// MaxContentBytes is the most that a Writer puts in a search index or a table
	// section. With a segment and a full stripe it stays within what parity can cover.
	MaxContentBytes = 24 << 20

	guardSectionBytes = HeaderBytes + parity.GuardBytes + sizeBytes
	// Guards may take this many ten-thousandths of a member. With the blocks' marks that stays under 0.7%.
	guardShare = 66
	// Data that does not compress may grow by one part in this many, which with the framing is a thousandth.
	growthParts = 1100
	// Data that grows can go without a guard for long, and a label counts in 32 bits.
	maxRegionBytes = 1 << 30

	defaultStripeBytes = 64 << 20
)

// A Writer frames segments, and adds the guards, the parity and the index. Its first error sticks.
type Writer struct {
	// A stripe ends with the first segment that takes it past StripeBytes. The usual size is 0, and the largest.
	StripeBytes int

	out           io.Writer
	parityPercent int
	err           error

	// The member starts at 0, and has written bytes so far. Of those, requested are in sections that the caller added.
	member             member
	written, requested int64
	guards             int64
	guard              parity.Guard
	stripe             parity.Stripe

	// Sections are built in these. A search index is written before the head that it names, so it needs the second.
	buffer, indexBuffer []byte
}

// NewWriter writes to out. A parityPercent of 0 adds no parity.
func NewWriter(out io.Writer, parityPercent int) *Writer {
	w := new(Writer)
	w.Reset(out, parityPercent)
	return w
}

// Reset is NewWriter, but keeps StripeBytes and the memory. It also makes the zero Writer ready.
func (w *Writer) Reset(out io.Writer, parityPercent int) {
	w.out = out
	w.parityPercent = parityPercent
	w.err = nil
	w.forgetMember()
}

// ReleaseStripe lets go of the memory for parity. It is for a Writer that is between members.
func (w *Writer) ReleaseStripe() { w.stripe = parity.Stripe{} }

func (w *Writer) forgetMember() {
	w.member.restart(0, Version)
	w.written = 0
	w.requested = 0
	w.guards = 0
	w.guard = parity.Guard{}
	w.stripe.Reset()
}

// Write writes a segment. Blocks holds the marked blocks, in any number of pieces.
func (w *Writer) Write(head *Head, blocks [][]byte) error {
	return w.WriteIndexed(head, blocks, nil, nil)
}

// WriteIndexed writes a segment, before it a search index, and before that a record of times. An empty one is left out.
func (w *Writer) WriteIndexed(head *Head, blocks [][]byte, searchIndex, times []byte) error {
	if len(w.member.index) == maxSegments {
		w.finishMember()
	}
	w.prepare()
	head.TextOffset = w.member.text
	w.buffer = head.section(w.buffer)
	if len(searchIndex) > 0 && w.allowsContent(searchIndex) {
		w.indexBuffer = tiedSection(w.indexBuffer, KindSearchIndex, searchIndex, w.buffer)
		if len(times) > 0 {
			w.writeRequested(tiedSection(nil, KindTimes, times, w.indexBuffer))
		}
		w.writeRequested(w.indexBuffer)
	}
	w.member.add(w.written, head.Text())
	w.write(w.buffer)
	for _, piece := range blocks {
		w.write(piece)
	}
	if head.needsChecks() {
		header, _ := ParseHeader(w.buffer)
		w.buffer = head.checksSection(w.buffer, header.BodySum, blocks)
		w.write(w.buffer)
	}
	return w.err
}

// tiedSection builds, in buffer, a section that names the next one by its checksum.
func tiedSection(buffer []byte, kind byte, content, next []byte) []byte {
	header, _ := ParseHeader(next)
	buffer = append(startSection(buffer), content...)
	buffer = binary.LittleEndian.AppendUint32(buffer, header.BodySum)
	return sealWithSize(buffer, kind)
}

// WriteSkippable writes a skippable section after the last segment so far, or first if there is none.
func (w *Writer) WriteSkippable(kind byte, content []byte) error {
	if w.allowsContent(content) {
		w.prepare()
		w.buffer = append(startSection(w.buffer), content...)
		w.buffer = sealWithSize(w.buffer, kind)
		w.writeRequested(w.buffer)
	}
	return w.err
}

func (w *Writer) allowsContent(content []byte) bool {
	if len(content) > MaxContentBytes && w.err == nil {
		w.err = fmt.Errorf("%w: a skippable section of more than %d bytes", ErrLimit, MaxContentBytes)
	}
	return w.err == nil
}

// Close ends the member.
func (w *Writer) Close() error {
	if w.written == 0 {
		w.startMember()
	}
	w.finishMember()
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
	if w.stripe.Len() >= min(cmp.Or(w.StripeBytes, defaultStripeBytes), defaultStripeBytes) {
		w.writeParity()
	}
}

func (w *Writer) startMember() {
	w.buffer = append(w.buffer[:0], Magic...)
	w.buffer = append(w.buffer, Version)
	w.write(w.buffer)
}

func (w *Writer) finishMember() {
	end := End{Index: w.member.index, Offset: w.written}
	guarded := w.affordsGuards(1)
	if guarded {
		end.TrailerBytes = guardSectionBytes
	}
	if w.parityPercent > 0 {
		end.TrailerBytes += w.lastParityBytes(end)
	}
	w.buffer = end.section(w.buffer)
	w.write(w.buffer)
	if guarded {
		w.writeGuard()
	}
	if w.parityPercent > 0 {
		w.writeParity()
	}
	w.forgetMember()
}

// lastParityBytes returns the size of the parity section that will cover an end section and its trailer so far.
func (w *Writer) lastParityBytes(end End) int64 {
	covered := w.stripe.Len() + int(end.TrailerBytes)
	end.TrailerBytes = 1 // Any size but 0 takes the same room.
	w.buffer = end.section(w.buffer)
	l := parity.Layout{StripeBytes: covered + len(w.buffer), Percent: w.parityPercent}
	return int64(HeaderBytes + l.Packets()*l.PacketBytes() + sizeBytes)
}

// affordsGuards reports whether the member has room for n more.
func (w *Writer) affordsGuards(n int64) bool {
	allowed := (w.written + guardSectionBytes) * guardShare / 10000
	if (w.guards+n)*guardSectionBytes > allowed {
		return false
	}
	size := w.written - w.requested + n*guardSectionBytes
	return w.parityPercent > 0 || size <= w.member.text+w.member.text/growthParts
}

func (w *Writer) writeGuard() {
	w.buffer = w.guard.Append(startSection(w.buffer))
	w.buffer = sealWithSize(w.buffer, KindGuard)
	w.write(w.buffer)
	w.guards++
	w.guard = parity.Guard{}
}

func (w *Writer) writeParity() {
	section, err := w.stripe.AppendPackets(startSection(w.buffer), w.parityPercent)
	if err != nil {
		w.err = cmp.Or(w.err, fmt.Errorf("%w: %w", ErrLimit, err))
		return
	}
	w.buffer = sealWithSize(section, KindParity)
	w.send(w.buffer)
	w.stripe.Reset()
	w.guard = parity.Guard{}
}

func (w *Writer) writeRequested(section []byte) {
	w.requested += int64(len(section))
	w.write(section)
}

// write sends data that guards and parity protect.
func (w *Writer) write(data []byte) {
	w.guard.Add(data)
	if w.parityPercent > 0 {
		w.stripe.Add(data)
	}
	w.send(data)
}

func (w *Writer) send(data []byte) {
	w.written += int64(len(data))
	if w.err != nil {
		return
	}
	var n int
	n, w.err = w.out.Write(data)
	if w.err == nil && n < len(data) {
		w.err = io.ErrShortWrite
	}
}
