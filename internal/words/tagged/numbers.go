package tagged

import (
	"math/bits"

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

// listNumbers reads the numbers up to a tag, and if the text is measured, gives their tags a size.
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
	if rulers := b.rulers; b.detail == method.LinesInPlace {
		for i, place := range places {
			tags[place] |= rulers[fields[i]].Size(values[i]) << kernel.TagSizeShift
		}
	}
	return true
}

// passing returns the indexes, from the first on, of those listed numbers up to an end that meet the clause with a bit.
func (b *block) passing(bit uint32, first, end int) []uint32 {
	judge := b.judges[bits.TrailingZeros32(bit)-clauseShift]
	return judge.Passing(b.fields[first:end], b.values[first:end], arena.Fit(&b.memory, &b.passed, end-first))
}

// tagNumbers gives a clause's bit to the listed numbers that meet it.
func (b *block) tagNumbers(bit uint32) {
	for _, i := range b.passing(bit, 0, len(b.fields)) {
		b.tags[b.batchStart+1+int(b.places[i])] |= bit | b.rulers[b.fields[i]].Size(b.values[i])<<kernel.TagSizeShift
	}
}

// writeNumbers writes the numbers of a line.
func (b *block) writeNumbers(l line) (slots []kernel.Slot, ok bool) {
	if b.blanks != nil {
		return b.blanksFor(b.tags[l.left:l.right]), true
	}
	first, end := l.firstNumber, l.endNumber
	slots = arena.Fit(&b.memory, &b.slots, end-first)
	return slots, first == end || b.Numbers.Write(b.fields[first:end], b.values[first:end], slots)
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
	if b.numbered == 0 {
		return 0 // What is listed is another block's.
	}
	n, places := b.numbersPassed, b.places
	for n < len(places) && int(places[n]) < at-b.batchStart {
		n++
	}
	b.numbersPassed = n
	return n
}
