package mdz

import (
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// A Writer compresses what is written to it. It holds up to 32 MiB of text
// before it writes anything. The same text, options and flushes give the same
// bytes, whatever the sizes of the writes, unless a memory limit is too low for
// them: see [WithMemoryLimit]. Its first error sticks.
//
// The zero Writer has the default options, and is ready after [Writer.Reset].
type Writer struct {
	settings   settings
	optionsErr error
	budget     segment.Budget
	plan       segment.PackingPlan
	encoder    segment.Encoder
	// share is set under a limit that was found, and so is not the Writer's alone.
	share    *segment.Share
	progress progress

	out         *container.Writer
	packedBytes int64
	err         error
	closed      bool

	// text waits to be packed. ReadFrom fills spare meanwhile, and then the two change places.
	text, spare textBuffer
}

// NewWriter returns a Writer that writes to w. The caller must Close it.
func NewWriter(w io.Writer, options ...Option) *Writer {
	z := &Writer{}
	z.settings, z.optionsErr = settle(options)
	z.Reset(w)
	return z
}

// Reset discards the Writer's state and makes it write to w. It keeps its options and its memory.
func (z *Writer) Reset(w io.Writer) {
	if z.out == nil && z.optionsErr == nil {
		z.applySettings()
	}
	z.err = z.optionsErr
	if z.err != nil {
		return
	}
	z.encoder.Reset()
	z.out.Reset(w, z.settings.parity)
	z.packedBytes = 0
	z.closed = false
	z.text.hold(nil)
	z.rest()
}

func (z *Writer) applySettings() {
	z.settings.fillDefaults()
	z.budget = z.settings.budget()
	z.out = new(container.Writer)
	z.adopt(z.budget.PlanPacking(z.settings.parity))
	if z.settings.memoryLimit == 0 && z.budget.Limited() {
		z.share = segment.NewShare(&z.encoder, z.plan)
	}
	z.encoder.Level = z.settings.level
	z.encoder.Code = z.settings.code
	z.encoder.Threads = z.settings.threads
	if z.settings.index {
		z.encoder.Indexer = new(segment.Indexer)
	}
	z.progress.coarse = z.settings.progress
	z.progress.fine = z.settings.fineProgress
	if z.progress.fine != nil {
		z.encoder.Progress = z.progress.estimate
	}
}

// check returns the reason why the Writer takes no more text, if there is one.
func (z *Writer) check() error {
	switch {
	case z.err != nil:
		return z.err
	case z.closed:
		return ErrClosed
	case z.out == nil:
		return errNotReset
	default:
		return nil
	}
}

// attempt keeps the error of a step, or one that says that the step never returned.
// A deferred Close then does not end a file from which text is missing.
func (z *Writer) attempt(step func() error) {
	z.err = errInterrupted
	z.err = step()
}

// Write compresses p.
func (z *Writer) Write(p []byte) (int, error) {
	written := 0
	for written < len(p) && z.check() == nil {
		z.claim()
		n := copy(z.text.room(), p[written:])
		z.text.extend(n)
		written += n
		if z.text.overfull() {
			z.attempt(z.packSegment)
		}
	}
	return written, z.check()
}

// ReadFrom compresses all that r holds. It reads on while a segment is being packed.
// Only [io.EOF] itself is the end: an error that wraps it is returned.
func (z *Writer) ReadFrom(r io.Reader) (int64, error) {
	in := &intake{source: r}
	for z.check() == nil {
		in.fill(&z.text, z.claim)
		if !z.text.overfull() {
			break
		}
		if z.plan.ReadAhead && z.settings.threads > 1 {
			z.attempt(func() error { return z.packSegmentWhileReading(in) })
		} else {
			z.attempt(z.packSegment)
		}
	}
	if err := z.check(); err != nil || container.IsEnd(in.err) {
		return in.total, err
	}
	return in.total, in.err
}

// packSegment packs all but the end of an overfull buffer.
func (z *Writer) packSegment() error {
	text, rest := z.text.cut()
	err := z.pack(text)
	z.replan()
	z.text.hold(rest)
	return err
}

// packSegmentWhileReading is packSegment, and also fills the buffer again.
func (z *Writer) packSegmentWhileReading(in *intake) error {
	text, rest := z.text.cut()
	z.text, z.spare = z.spare, z.text
	z.replan()
	z.text.hold(rest)
	err := errInterrupted
	pack := func() {
		defer func() { in.abandoned.Store(err != nil) }()
		err = z.pack(text)
	}
	parallel.Do(z.settings.threads, pack, func() { in.fill(&z.text, func() {}) })
	if !z.plan.ReadAhead {
		z.spare.bytes = nil
	}
	return err
}

// pack writes text as one segment, or as several if it must.
func (z *Writer) pack(text []byte) error {
	if err := z.budget.Admit(int64(len(text))); err != nil {
		return err
	}
	z.progress.start(int64(len(text)))
	err := z.encode(text)
	if errors.Is(err, segment.ErrNoRoom) {
		return z.budget.Refusal("compressing with these options")
	}
	return err
}

func (z *Writer) writeSegment(p *segment.Packed) error {
	z.packedBytes += int64(len(p.Index)+len(p.Times)+len(p.Head.Model)) + p.Head.BlockBytes()
	if err := z.plan.AdmitPacked(z.packedBytes); err != nil {
		return err
	}
	err := z.out.WriteIndexed(&p.Head, p.Blocks, p.Index, p.Times)
	z.progress.finish(p.Head.Text().Bytes)
	return err
}

// writeSection writes a skippable section after all the text so far.
func (z *Writer) writeSection(kind byte, content []byte) error {
	if err := z.check(); err != nil {
		return err
	}
	if z.Flush() == nil {
		z.attempt(func() error { return z.out.WriteSkippable(kind, content) })
	}
	return z.err
}

// Flush writes out all the text so far, so that a Reader can return it. It ends
// a segment, and every segment has its own vocabulary: flush seldom.
func (z *Writer) Flush() error {
	if z.check() == nil && len(z.text.bytes) > 0 {
		z.attempt(func() error { return z.pack(z.text.bytes) })
		z.text.hold(nil)
	}
	return z.err
}

// Close flushes and ends the file. It does not close the underlying writer. Calling it again is harmless.
func (z *Writer) Close() error {
	if z.Flush() == nil && z.check() == nil {
		z.attempt(z.out.Close)
	}
	z.closed = true
	z.rest()
	return z.err
}
