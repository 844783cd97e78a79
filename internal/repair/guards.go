package repair

import (
	"bytes"
	"crypto/subtle"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
)

// A patch is the right bytes for a place in the file.
type patch struct {
	offset int64
	data   []byte
	// isGuess says that the chance of its being false is above one in a million.
	isGuess bool
}

// Each try at a burst's start tests it in every row against a checksum of 32 bits. A
// false burst goes unnoticed only in the same run of verbatim text as the real damage.
const maxSureTries = 1 << 32 / 1_000_000 / (container.MaxVerbatimBytes/parity.Columns + 1)

func (p patch) span() span { return span{p.offset, p.offset + int64(len(p.data))} }

// applyGuards returns the file with one burst undone in each guarded region where that is possible.
//
// A guard follows its region. So going backwards meets a file's own guard before any in its text.
func applyGuards(c *cursor, p *plan) *view {
	var patches []patch
	checkedFrom := c.size
	labels := slices.Collect(c.marks(parity.GuardMark, p.known.rest(c.size)...))
	for _, at := range slices.Backward(labels) {
		if at >= checkedFrom {
			continue
		}
		region, fix, ok := explainRegion(c, at)
		if !ok || altersSound(c, fix, p.sound) {
			continue
		}
		checkedFrom = region.from
		if len(fix.data) > 0 {
			patches = append(patches, fix)
		}
	}

	out := &view{base: c.file, repairs: len(patches)}
	var done int64
	for _, fix := range slices.Backward(patches) {
		out.keep(span{done, fix.offset})
		out.insert(fix.data)
		done = fix.span().to
		if fix.isGuess {
			out.guesses = out.guesses.add(fix.span())
		}
	}
	out.keep(span{done, c.size})
	return out
}

// explainRegion returns the region of the guard whose label is at an offset, and the patch, if any, that makes it right.
func explainRegion(c *cursor, labelAt int64) (region span, fix patch, ok bool) {
	label, ok := parity.ParseLabel(c.peek(labelAt, parity.LabelBytes))
	// The guard's own header lies between the region and the parity bytes.
	region.to = labelAt - parity.Columns - container.HeaderBytes
	region.from = region.to - label.RegionBytes
	if !ok || !c.affords(span{region.from, labelAt}) {
		return region, patch{}, false
	}
	c.allowance -= labelAt - region.from
	var guard parity.Guard
	for at := region.from; at < region.to; at += windowBytes {
		guard.Add(c.peek(at, min(windowBytes, region.to-at)))
	}
	guard.Add(c.peek(labelAt-parity.Columns, parity.Columns))
	burst, ok := guard.Explain(label)

	// The part of a burst that hit the parity bytes needs no patch.
	fix.offset = region.from + int64(burst.Offset)
	fix.isGuess = burst.Tries > maxSureTries
	hit := c.peek(fix.offset, min(int64(len(burst.Difference)), region.to-fix.offset))
	fix.data = make([]byte, len(hit))
	subtle.XORBytes(fix.data, hit, burst.Difference)
	return region, fix, ok
}

func altersSound(c *cursor, fix patch, sound spans) bool {
	for _, s := range sound.clip(fix.span()) {
		if !bytes.Equal(c.peek(s.from, s.bytes()), fix.data[s.from-fix.offset:s.to-fix.offset]) {
			return true
		}
	}
	return false
}
