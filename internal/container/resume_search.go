package container

import (
	"errors"
	"io"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

const (
	// MaxVerbatimBytes is the most text that can stand unbroken in a file: a stored block. Zstd and deflate break theirs sooner.
	MaxVerbatimBytes = 1 << 20

	// All searches together read at most this many times the bytes that they have come past, and
	// searchAllowance more. Without a bound, a file full of false heads would take quadratic time.
	searchesPerByte = 16
	searchAllowance = 4 * maxTapeBytes
)

// A search looks for the place from which a Reader can go on.
//
// The text may hold mdz files, whose framing is as sound as the file's own. So each place is put
// on trial: the run of sections and blocks from there must do something that no text could.
type search struct {
	trail  *trail
	file   *Source
	tape   *tape
	parser Parser // reads through the search
	// at is how far the search has come, and err is the source's first failure.
	at  int64
	err error

	window   []byte
	windowAt int64
	heads    arena.Arena
	buffer   []byte
}

var errSearchedEnough = Corrupt(0, "too many false starts")

// ReadAt implements io.ReaderAt, within the allowance.
func (s *search) ReadAt(p []byte, offset int64) (int, error) {
	if s.err != nil || s.trail.searched > searchesPerByte*max(s.at, s.trail.settled)+searchAllowance {
		return 0, errSearchedEnough
	}
	n, err := s.file.Read(p, offset)
	s.trail.searched += int64(n)
	if IsCutShort(err) {
		return n, io.EOF
	}
	if err != nil && !errors.Is(err, ErrCorrupt) {
		s.err = err
	}
	return n, err
}

// peek returns up to n bytes, which are valid until the next call.
func (s *search) peek(at, n int64) []byte {
	s.buffer = slices.Grow(s.buffer[:0], int(n))[:n]
	read, _ := s.ReadAt(s.buffer, at) // It keeps a failure.
	return s.buffer[:read]
}

func (s *search) isSound(b *Block, blocksOffset int64) bool {
	marked := s.peek(blocksOffset+b.Offset, b.End()-b.Offset)
	if int64(len(marked)) < b.End()-b.Offset {
		return false
	}
	_, ok := b.Verify(marked)
	return ok
}

// findRun returns the first entrance after a flaw that stands its trial. If there is none, it says how far it looked.
func (s *search) findRun(f flaw) (e entrance, ok bool) {
	s.at = s.earliestAfter(f)
	afterTear, _ := s.afterTear(f)
	for {
		e, ok = s.nextEntrance()
		if !ok || e.offset == f.due {
			return e, ok
		}
		run := s.try(e)
		// No text stands unbroken for so long, or across the end of its block.
		isLong := run.to-e.offset > MaxVerbatimBytes
		leavesFlaw := run.to > f.to
		// A file in the text would end the outer one only if a cut fell on its last byte.
		endsFile := run.endsFile && (leavesFlaw || !f.mayHoldFile)
		joinsTears := e.offset == afterTear && run.isTorn && (leavesFlaw || f.isSection)
		if isLong || endsFile || joinsTears {
			return e, true
		}
		s.at = max(e.offset+1, run.to-int64(len(Magic)))
	}
}

// nextEntrance moves the search to the next sound head or member's start.
func (s *search) nextEntrance() (e entrance, ok bool) {
	for ; ; s.at++ {
		data := s.ahead()
		switch {
		case len(data) < HeaderBytes:
			return entrance{offset: s.at + int64(len(data))}, false
		case data[0] == Magic[0] && string(data[:len(Magic)]) == Magic:
			if version, err := s.parser.Start(s.at); err == nil {
				return entrance{offset: s.at, version: version}, true
			}
		case data[0] == Mark[0]:
			header, ok := ParseHeader(data)
			if !ok || header.Kind != KindSegment || header.BodyBytes > MaxBodyBytes {
				continue
			}
			s.heads.Reset()
			if head, err := s.parser.Segment(&s.heads, Section{Header: header, Offset: s.at}); err == nil {
				// The member's version is lost, and the latest has every method.
				return entrance{offset: s.at, version: Version, isHead: true, textOffset: head.TextOffset}, true
			}
		}
	}
}

// ahead returns the bytes from where the search is: at least a header's, unless the file ends.
func (s *search) ahead() []byte {
	if s.at+HeaderBytes > s.windowAt+int64(len(s.window)) {
		s.tape.forget(s.at - tapePieceBytes)
		s.window = append(s.window[:0], s.peek(s.at, maxScratchBytes)...)
		s.windowAt = s.at
	}
	return s.window[s.at-s.windowAt:]
}

// A run is the sections and blocks that pass their checks, one after the other, from an entrance up to an offset.
type run struct {
	to int64
	// It ends the file exactly, or it ends in a torn write, or neither.
	endsFile, isTorn bool
}

// try follows a run to its end, or until it is too long to be text.
func (s *search) try(e entrance) run {
	r := Reader{parser: s.parser}
	r.enter(e)
	for r.trail.settled-e.offset <= MaxVerbatimBytes {
		s.heads.Reset()
		head, err := r.Next(&s.heads)
		if IsEnd(err) {
			return run{to: r.at - r.zeros, endsFile: r.zeros == 0, isTorn: true}
		}
		if err != nil {
			return s.endAt(s.examine(&r.trail))
		}
		for i := range head.Blocks {
			b := &head.Blocks[i]
			place := flaw{from: head.BlocksOffset + b.Offset, to: head.BlocksOffset + b.End()}
			if place.from-e.offset > MaxVerbatimBytes {
				return run{to: place.from}
			}
			if !s.isSound(b, head.BlocksOffset) {
				return s.endAt(place)
			}
		}
	}
	return run{to: r.trail.settled}
}

func (s *search) endAt(f flaw) run {
	_, isTorn := s.afterTear(f)
	return run{to: f.from, isTorn: isTorn}
}
