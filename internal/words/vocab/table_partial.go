package vocab

import (
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

// TableFor is Table for these ranks alone, and decodes only what they need.
// It changes the ranks to the numbers that they have in the result.
func (v *Vocabulary) TableFor(ranks []uint32, spareSlots int) (*Table, error) {
	o, err := v.order()
	if err != nil {
		return nil, err
	}
	positions := o.positions()
	wanted := newSet(v.arena, v.Entries()+1)
	for i, rank := range ranks {
		if int(rank) < len(positions) {
			ranks[i] = positions[rank]
		}
		wanted.add(ranks[i])
	}
	lists, pairs, err := v.readNeeded(o, wanted)
	if err != nil {
		return nil, err
	}

	// The wanted entries are numbered in order of position.
	numbers := newNumbering(v.arena, wanted)
	count := numbers.of(uint32(v.Entries()))
	t := v.newTable(int(count), spareSlots)
	phrases := func(yield func(joining) bool) {
		for i, pair := range slices.Backward(pairs) {
			if !yield(joining{count - 1 - uint32(i), numbers.of(pair[0]), numbers.of(pair[1])}) {
				return
			}
		}
	}
	if !t.layOutParts(phrases) {
		return nil, errPhraseLimit
	}
	for position := range uint32(v.Marks) {
		if wanted.has(position) {
			t.setPart(numbers.of(position), MarkBit|position)
		}
	}
	for i := range lists {
		t.setWantedTokens(&lists[i], &numbers)
	}
	for i, position := range ranks {
		ranks[i] = numbers.of(position)
	}
	return t, t.joinAll(phrases)
}

// readNeeded adds to wanted all that its phrases are made of. It returns at least its tokens, and its phrases, last first.
//
// A block needs up to half of the short runs, so only the first is given its own, and later ones share them all. A few lines always get their own.
func (v *Vocabulary) readNeeded(o *order, wanted set) ([]List, []Pair, error) {
	const fewEntries = 1024
	isFew := wanted.count(0, v.Entries()) <= fewEntries
	if v.runBits <= shortRunBits && (isFew || !v.blockAsked.Swap(true)) {
		pairs, err := v.closeOver(o, wanted)
		if err != nil {
			return nil, nil, err
		}
		lists, err := v.tokensAmong(wanted)
		return lists, pairs, err
	}
	lists, all, err := v.readEverything()
	if err != nil {
		return nil, nil, err
	}
	first := v.Marks + v.Tokens
	pairs := arena.Dirty[Pair](v.arena, 2*wanted.count(first, v.Entries()))[:0]
	for end := wanted.end(first, v.Entries()); end > first; end = wanted.end(first, end-1) {
		pair := all[end-1-first]
		wanted.add(pair[0])
		wanted.add(pair[1])
		pairs = append(pairs, pair)
	}
	return lists, pairs, nil
}

// A numbering counts the members of a set that are below a number.
type numbering struct {
	members set
	below   []uint32 // by word
}

func newNumbering(a *arena.Arena, members set) numbering {
	n := numbering{members, arena.Dirty[uint32](a, len(members))}
	var total uint32
	for i, word := range members {
		n.below[i] = total
		total += uint32(bits.OnesCount64(word))
	}
	return n
}

func (n *numbering) of(i uint32) uint32 {
	return n.below[i/64] + uint32(bits.OnesCount64(n.members[i/64]&(1<<(i%64)-1)))
}

func (t *Table) setWantedTokens(list *List, numbers *numbering) {
	n := len(list.Positions)
	if n == 0 {
		return
	}
	first, last := int(list.Positions[0]), int(list.Positions[n-1])
	if last-first+1 > n {
		for i, position := range list.Positions {
			if numbers.members.has(position) {
				t.setToken(numbers.of(position), list, i)
			}
		}
		return
	}
	// The list has no gaps, so it is quicker to go by the set.
	for end := numbers.members.end(first, last+1); end > first; end = numbers.members.end(first, end-1) {
		t.setToken(numbers.of(uint32(end-1)), list, end-1-first)
	}
}
