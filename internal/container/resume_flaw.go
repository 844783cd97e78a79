package container

import (
	"bytes"
	"slices"
)

// A flaw is the first block or section that fails its checks, after the last that is known to pass.
type flaw struct {
	// It starts at from, and claims the bytes up to to. If a write was torn, that was between the two.
	from, to int64
	// A section holds no text. A block does, and mayHoldFile says that compressed files are likely there.
	isSection, mayHoldFile bool
	// due is where a head or a member should be, going by sound headers that have no text between them, or -1.
	due int64
}

func (s *search) examine(t *trail) flaw {
	sound := len(t.blocks)
	for sound > 0 && !s.isSound(&t.blocks[sound-1], t.settled) {
		sound--
	}
	// A stream's tape has dropped the blocks in which no member starts.
	for sound < len(t.blocks)-1 && t.settled+t.blocks[sound].End() <= s.tape.from {
		sound++
	}
	if sound < len(t.blocks) {
		b := &t.blocks[sound]
		return flaw{from: t.settled + b.Offset, to: t.settled + b.End(), mayHoldFile: !t.looksLikeText, due: -1}
	}
	at := t.settled
	if sound > 0 {
		at += t.blocks[sound-1].End()
	}
	return s.examineSections(at)
}

func (s *search) examineSections(at int64) flaw {
	s.buffer = slices.Grow(s.buffer[:0], maxScratchBytes)
	section, err := s.parser.Section(at)
	for err == nil && section.Skippable() && s.parser.Verify(section, s.buffer[:maxScratchBytes]) == nil {
		at = section.End()
		section, err = s.parser.Section(at)
	}
	// A section that could not be read is empty, and so claims a header.
	f := flaw{from: at, to: at + section.Bytes(), isSection: true, due: -1}
	for err == nil && section.Kind != KindSegment {
		f.due = section.End()
		section, err = s.parser.Section(f.due)
	}
	return f
}

// earliestAfter allows for the bytes that a tear took being the same as the first of the next member.
func (s *search) earliestAfter(f flaw) int64 {
	return max(f.from-int64(len(Magic)), s.trail.notBefore, s.tape.from)
}

// afterTear returns where the next member starts or the file ends, if that is as it would be after
// a torn write: within what a flaw claims, or after nothing but zeros.
func (s *search) afterTear(f flaw) (at int64, ok bool) {
	for at = s.earliestAfter(f); ; at += maxScratchBytes {
		piece := s.peek(at, maxScratchBytes+int64(len(Magic)))
		end := indexStart(piece)
		found := end >= 0 || len(piece) < maxScratchBytes
		if end < 0 {
			end = min(len(piece), maxScratchBytes)
		}
		claimed := min(max(f.to-at, 0), int64(end))
		switch {
		case !isZero(piece[claimed:end]) || at > f.to+maxTapeBytes:
			return -1, false
		case found:
			return at + int64(end), true
		}
	}
}

// indexStart returns where the first magic number is that has a version after it, or -1.
func indexStart(data []byte) int {
	for at := 0; ; at++ {
		i := bytes.Index(data[at:], []byte(Magic))
		at += i
		if i < 0 || at+StartBytes > len(data) {
			return -1
		}
		if version := data[at+len(Magic)]; version > 0 && version <= Version {
			return at
		}
	}
}
