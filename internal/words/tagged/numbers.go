package tagged

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/vocab"
)

// readNumbers lists the numbers of a batch, unless they are listed. Each depends on those before, so it reads any that were passed over.
func (b *block) readNumbers(from, to int) (ok bool) {
	for b.Numbers != nil && b.blanks == nil && b.numbered < to {
		end := to
		if b.numbered < from {
			end = min(b.numbered+batchTags, from)
		}
		if !b.listNumbers(end) {
			return false
		}
	}
	return true
}

// listNumbers reads the numbers up to a tag, and completes their tags.
func (b *block) listNumbers(end int) (ok bool) {
	b.batchStart, b.numbered, b.numbersPassed = b.numbered, end, 0
	tags := b.tags[b.batchStart+1 : end+1]
	arena.Fit(&b.memory, &b.places, len(tags)+kernel.PickSlack)
	n := kernel.Pick(tags, vocab.MarkBit, vocab.MarkBit, b.places)
	b.places = b.places[:n]
	places, fields, values := b.places, arena.Fit(&b.memory, &b.fields, n), arena.Fit(&b.memory, &b.values, n)
	firstField := b.firstField
	for i, place := range places {
		fields[i] = tags[place]&indexMask - firstField
	}
	if !b.numbers.Values(fields, values) {
		return false
	}
	if b.judge != nil {
		for _, i := range b.judge.Suspects(fields, values, arena.Fit(&b.memory, &b.suspects, n)) {
			if bits := b.judge.Bits(fields[i], values[i]); bits != 0 {
				tags[places[i]] |= uint32(bits)<<clauseShift | b.rulers[fields[i]].Size(values[i])<<kernel.TagSizeShift
			}
		}
	}
	if rulers := b.rulers; b.detail == method.LinesInPlace {
		for i, place := range places {
			tags[place] |= rulers[fields[i]].Size(values[i]) << kernel.TagSizeShift
		}
	}
	return true
}

// numbersBetween writes the numbers of a line, which are listed.
func (b *block) numbersBetween(left, right int) (slots []kernel.Slot, ok bool) {
	if b.Numbers == nil {
		return nil, true
	}
	if b.blanks != nil {
		return b.blanksFor(b.tags[left:right]), true
	}
	from := b.passNumbers(left)
	to := b.passNumbers(right)
	slots = arena.Fit(&b.memory, &b.slots, to-from)
	return slots, b.Numbers.Write(b.fields[from:to], b.values[from:to], slots)
}

func (b *block) blanksFor(tags []uint32) []kernel.Slot {
	places := arena.Fit(&b.memory, &b.places, len(tags)+kernel.PickSlack)
	slots := arena.Fit(&b.memory, &b.slots, kernel.Pick(tags, vocab.MarkBit, vocab.MarkBit, places))
	for i := range slots {
		slots[i] = b.blanks[tags[places[i]]&indexMask-b.firstField]
	}
	return slots
}

// passNumbers returns how many of the listed numbers are before a tag.
func (b *block) passNumbers(at int) int {
	n, places := b.numbersPassed, b.places
	for n < len(places) && int(places[n]) < at-b.batchStart {
		n++
	}
	b.numbersPassed = n
	return n
}
