package vocab

import (
	"errors"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

var errEntries = errors.New("invalid entry list")

// readClasses fills v.ranks.
func (v *Vocabulary) readClasses() error {
	r := entropy.NewReader(v.classes)
	model := r.Tables(v.arena, classes, classes)
	if r.Failed() {
		return errEntries
	}
	// Each entry's class and its place in the class, until the sizes of the classes are known.
	ranks := arena.Dirty[uint32](v.arena, v.Entries())
	var sizes [classes]uint32
	var class, used uint
	quick, window := model.Quick, r.Peek()
	for i := range ranks {
		entry := quick.Lookup(class, window)
		if entry == entropy.Slow {
			entry = model.Decode(class, window)
		}
		class, used, window = entry>>4, used+entry&15, window>>(entry&15)
		ranks[i] = sizes[class%classes] + uint32(class)
		sizes[class%classes] += classes
		if used > entropy.PeekBits-15 {
			r.Skip(used)
			window, used = r.Peek(), 0
		}
	}
	if r.Skip(used); !r.Done() {
		return errEntries
	}
	var first [classes]uint32
	for c := 1; c < classes; c++ {
		first[c] = first[c-1] + sizes[c-1]/classes
	}
	for i, place := range ranks {
		ranks[i] = first[place%classes] + place/classes
	}
	v.ranks = ranks
	return nil
}

// readPairs fills v.phrases with the position of each left half and the rank of each right one.
func (v *Vocabulary) readPairs() error {
	r := entropy.NewReader(v.pairs)
	left := r.Tables(v.arena, phraseContexts, entropy.NumberSymbols)
	right := r.Tables(v.arena, phraseContexts, entropy.NumberSymbols)
	if r.Failed() {
		return errEntries
	}
	phrases := arena.Dirty[Pair](v.arena, v.Phrases)
	var position, rank uint32
	for i := range phrases {
		window, context := r.Peek(), phraseContext(rank)
		entry := left.Lookup(context, window)
		if entry == entropy.Slow {
			entry = left.Decode(context, window)
		}
		gap, used := entropy.JoinNumber(entry, window)
		position = (position + gap) % MaxEntries
		// With a new left half the rank counts from 0. A branch would often be mispredicted.
		same := uint32(int32(gap-1) >> 31)
		rank, context, window = rank&same, context&uint(same), window>>(used%64)
		if r.Skip(used); used > entropy.PeekBits-entropy.NumberBits {
			window = r.Peek()
		}

		if entry = right.Lookup(context, window); entry == entropy.Slow {
			entry = right.Decode(context, window)
		}
		gap, used = entropy.JoinNumber(entry, window)
		r.Skip(used)
		rank = (rank + gap) % MaxEntries
		phrases[i] = Pair{position, rank}
	}
	if v.phrases = phrases; !r.Done() {
		return errEntries
	}
	return nil
}
