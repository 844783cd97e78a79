package repair

import (
	"bytes"
	"io"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

// A standing says what it takes to believe the text of a block.
//
// Heavy damage passes for one flipped bit too often to rely on: once in 500 times for a MiB.
// So a mend counts only if a second, independent check bears it out.
type standing int

const (
	certain      standing = iota
	needsTextSum          // changed, where the checksum of the segment's text would show a mistake
	unprovable            // changed, where nothing would
	lost
)

// A result says where the text of a block went.
type result struct {
	place    Gap
	standing standing
	isMended bool
}

// tryBlock returns the text of a block that passes its checksum at an offset, perhaps once a bit is flipped.
func (u *unpacker) tryBlock(f *found, s *segment.Segment, i int, at int64) (text []byte, r result) {
	b := &s.Blocks[i]
	place := span{at + container.BlockMarkBytes, at + markedBytes(b)}
	original := u.peek(place.from, place.bytes())
	packed := fit(&u.packed, int(b.PackedBytes))
	copy(packed, original)
	text = fit(&u.text, int(b.Text.Bytes)+method.Slack)
	hasSecondSum := len(f.secondSums) == len(s.Blocks)
	switch {
	case i == u.refuted, original == nil, !checksum.Mend(packed, b.Sum),
		hasSecondSum && container.SecondSum(packed) != f.secondSums[i],
		s.Unpack(0, i, packed, text) != nil:
		return nil, result{standing: lost}
	}
	text = text[:b.Text.Bytes]

	changedAt := firstDifference(packed, original)
	r.isMended = changedAt >= 0
	if guesses := u.guesses.clip(place); len(guesses) > 0 && !r.isMended {
		changedAt = int(guesses[0].from - place.from)
	}
	switch {
	case changedAt < 0 || hasSecondSum:
		r.standing = certain
	case len(packed) > container.MaxSurelyMendedBytes && isVerbatim(packed, changedAt, text):
		r.standing = unprovable
	default:
		r.standing = needsTextSum
	}
	return text, r
}

func firstDifference(a, b []byte) int {
	if bytes.Equal(a, b) {
		return -1
	}
	at := 0
	for a[at] == b[at] {
		at++
	}
	return at
}

// isVerbatim reports whether the packed bytes on either side of an offset stand in the text as they are.
// Damage there changes the text's checksum just as it does the block's, so the one is no check on the other.
func isVerbatim(packed []byte, at int, text []byte) bool {
	const side = 8
	before := packed[max(0, at+1-side) : at+1]
	after := packed[at:min(at+side, len(packed))]
	return len(before) == side && bytes.Contains(text, before) || len(after) == side && bytes.Contains(text, after)
}

// findRefuted returns the block whose mend the checksum of the segment's text shows to be false, or -1.
// That must be known before the block is written, so it takes a run without output.
func (u *unpacker) findRefuted(f *found, s *segment.Segment) int {
	var counts [damaged + 1]int
	for _, blocks := range f.stretches {
		counts[blocks.condition]++
	}
	if counts[mended] != 1 || counts[damaged] > 0 || f.mendedHead {
		return -1
	}
	out := u.out
	u.refuted = -1
	u.out = &output{w: io.Discard, maxText: math.MaxInt64}
	u.writeBlocks(f, s)
	u.out = out
	if u.textSum == s.TextSum || slices.ContainsFunc(u.results, func(r result) bool { return r.standing == lost }) {
		return -1
	}
	return slices.IndexFunc(u.results, func(r result) bool { return r.isMended && r.standing != certain })
}

// judge reports the blocks of the segment that are not verified.
func (u *unpacker) judge(f *found, s *segment.Segment) {
	var counts [lost + 1]int
	for _, r := range u.results {
		counts[r.standing]++
	}
	sumHolds := counts[lost] == 0 && u.textSum == s.TextSum
	unexplained := counts[certain] == len(u.results)
	doubtsAll := !f.belongs() || !sumHolds && (unexplained || f.mendedHead && len(s.Head.Model) > 0)
	if sumHolds && !doubtsAll {
		u.out.Repairs += countOf(f.section.Mended) + countOf(f.mendedHead)
	}
	for _, r := range u.results {
		if !f.belongs() {
			r.place.OriginalBytes = Unknown
		}
		if !doubtsAll && (r.standing == certain || r.standing == needsTextSum && sumHolds) {
			u.out.Repairs += countOf(r.isMended)
		} else {
			u.out.doubt(r.place)
		}
	}
}
