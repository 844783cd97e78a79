package repair

import "github.com/mdz/mdz/internal/container"

// A plan says what a survey found.
type plan struct {
	segments []*found
	// missingAtEnd is the size of the text that is missing after the last segment.
	missingAtEnd int64
	// zeros counts those after the last member.
	zeros int64
	// repairs counts the bits that were mended outside the segments.
	repairs     int
	unsupported error
	// flawless says that guards and parity have nothing to add.
	flawless bool

	// Sound holds the heads and blocks that pass their checksums, which are never patched. Within each span, the
	// bytes are as they were written. Known also holds the others whose place is certain. No guard or parity is in them.
	sound, known spans
	// guesses holds the patches that need a second check, as a mended bit does.
	guesses spans
	// memberStarts holds, in order, where members are due to start.
	memberStarts []int64
}

// A found is a segment that has a usable head.
type found struct {
	section container.Section
	run     *run
	// missingBefore is the size of the text that is missing between the segment before and this one.
	missingBefore int64
	textBytes     int64
	mendedHead    bool
	stretches     []stretch
	// secondSums is empty unless the segment has a sound section of checks.
	secondSums []uint32
	// disowned says that a later end section casts doubt on the segment, even if its run is confirmed.
	disowned bool
}

// belongs reports whether the segment is known to be the outermost file's.
func (f *found) belongs() bool { return f.run.confirmed && !f.disowned }

// hasBlocks reports whether there is any byte to unpack.
func (f *found) hasBlocks() bool {
	for _, s := range f.stretches {
		if s.bytes() > container.BlockMarkBytes {
			return true
		}
	}
	return false
}

// A stretch is some neighbouring blocks in one condition, and the bytes that stand for them.
type stretch struct {
	span
	first, count int
	condition    condition
	// openEnded says that nothing shows where these damaged blocks end, so the span may take in what follows them.
	openEnded bool
}

// A condition says how a block compares with its checksum.
type condition int

const (
	sound    condition = iota
	unmarked           // sound, but for its mark
	mended             // sound once one bit is flipped
	damaged
)

// A run is a series of sections that lead from one to the next. So either all of
// them belong to the outermost file, or all are part of its text.
//
// A run is confirmed to be the outermost file's if it starts that file, if it ends that file,
// or if it goes on unbroken for longer than a stored block, since a block's mark would have broken it.
type run struct {
	confirmed bool
	// inside says that the run lies wholly where a damaged block is due, which may well have held it.
	inside bool
	// endsFile says that the run's last member ends exactly where the file does.
	endsFile bool
	// adrift says that the run starts after bytes that nothing accounts for, which may have been the head of a block that holds it.
	adrift bool
	// members counts the end sections in the run.
	members int
}

// endAt notes that the run's last member is followed by so many zeros, and nothing else.
// Zeros prove nothing, since they also follow each file within a tar file. Nor does the end of
// a single member that is adrift, since a cut may fall just there in a file that holds it.
func (r *run) endAt(zeros int64) {
	r.endsFile = zeros == 0
	r.confirmed = r.confirmed || r.endsFile && !r.inside && (!r.adrift || r.members > 1)
}

// isText reports whether the run is best taken for the text of a block. The
// other reading is a member that was appended to one that was left unfinished.
func (r *run) isText() bool { return r.inside && !r.confirmed && !r.endsFile }

// add appends a segment, after the text that is missing so far, unless it has no text to give.
func (p *plan) add(f *found) {
	p.missingAtEnd = addSizes(p.missingAtEnd, f.missingBefore)
	switch {
	case !f.belongs() && (f.run.isText() || !f.hasBlocks()):
		p.missingAtEnd = Unknown
	case !f.hasBlocks():
		p.missingAtEnd = addSizes(p.missingAtEnd, f.textBytes)
	default:
		f.missingBefore = p.missingAtEnd
		p.missingAtEnd = 0
		p.segments = append(p.segments, f)
	}
	p.flawless = p.flawless && f.belongs() && f.missingBefore == 0
	if !f.run.confirmed {
		return
	}
	head := stretch{span: span{f.section.Offset, f.section.End()}}
	if f.section.Mended || f.mendedHead {
		head.condition = mended
	}
	p.cover(head)
	for _, s := range f.stretches {
		p.cover(s)
	}
}

func (p *plan) cover(s stretch) {
	if s.condition == unmarked {
		s.from += container.BlockMarkBytes
	}
	if !s.openEnded {
		p.known = p.known.add(s.span)
	}
	if s.condition == sound || s.condition == unmarked {
		p.sound = p.sound.add(s.span)
	} else {
		p.flawless = false
	}
}
