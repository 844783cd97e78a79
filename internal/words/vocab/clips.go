package vocab

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// Clips is Table for a vocabulary whose marks are all fields, with the flags of these slots. Without copies
// nothing counts in tokens, so each entry can have its whole text, and be written at once however many parts it has.
//
// The format limits only the parts of such entries. If their texts pass MaxTotalBytes, the result is nil and no fault.
func (v *Vocabulary) Clips(marks []kernel.Slot) (*kernel.Clips, error) {
	lists, pairs, err := v.readEverything()
	if err != nil {
		return nil, err
	}
	if !v.partsAreWithinLimits(pairs) {
		return nil, errPhraseLimit
	}
	clips, size := v.layOutClips(marks, lists, pairs)
	if size > MaxTotalBytes {
		return nil, nil
	}
	data := arena.Dirty[byte](v.arena, size+kernel.ClipsSlack)[:size]
	for field, clip := range clips[:v.Marks] {
		holes, _ := clip.In(data)
		binary.LittleEndian.PutUint32(holes, kernel.ClipHole(field, clip.Size()))
	}
	for i := range lists {
		// The tokens of a list follow each other in the data too.
		copy(data[clips[lists[i].Positions[0]][0]:], lists[i].Text)
	}
	for i, clip := range clips[v.Marks+v.Tokens:] {
		joinClips(data, clip, clips[pairs[i][0]], clips[pairs[i][1]])
	}

	o, _ := v.order() // The pairs needed it.
	index := arena.Dirty[kernel.Clip](v.arena, len(clips)+1)
	for position, rank := range o.ranks(v.arena) {
		index[rank] = clips[position]
	}
	index[len(clips)] = kernel.Clip{}
	return &kernel.Clips{Index: index, Data: data}, nil
}

func (v *Vocabulary) partsAreWithinLimits(pairs []Pair) bool {
	first := v.Marks + v.Tokens
	// An entry has one part more than it has joints.
	joints := arena.Make[byte](v.arena, v.Entries())
	total := v.Entries()
	for i, pair := range pairs {
		n := int(joints[pair[0]]) + 1 + int(joints[pair[1]])
		if n >= MaxEntryParts {
			return false
		}
		joints[first+i] = byte(n)
		total += n
	}
	return total <= maxTotalParts
}

// layOutClips returns the clips by position, and the size of their data. It stops once that passes MaxTotalBytes.
func (v *Vocabulary) layOutClips(marks []kernel.Slot, lists []List, pairs []Pair) (clips []kernel.Clip, end int) {
	clips = arena.Dirty[kernel.Clip](v.arena, v.Entries())[:0]
	add := func(size, holes int, flags byte) {
		clips = append(clips, kernel.NewClip(end, size, holes, flags))
		end += kernel.ClipHoleBytes*holes + size
	}
	for i := range marks {
		add(1, 1, marks[i].Flags())
	}
	for i := range lists {
		for j, flags := range lists[i].Flags {
			add(len(lists[i].Token(j)), 0, flags)
		}
	}
	for i := 0; i < len(pairs) && end <= MaxTotalBytes; i++ {
		left, right := clips[pairs[i][0]], clips[pairs[i][1]]
		size := left.Size() + kernel.Spaces(left.Flags(), right.Flags()) + right.Size()
		add(size, left.Holes()+right.Holes(), left.Flags()&kernel.StartsSpaced|right.Flags()&kernel.EndsSpaced)
	}
	return clips, end
}

func joinClips(data []byte, phrase, left, right kernel.Clip) {
	holes, text := phrase.In(data)
	leftHoles, leftText := left.In(data)
	rightHoles, rightText := right.In(data)
	further := len(text) - len(rightText)
	text[copy(text, leftText)] = ' '
	copy(text[further:], rightText)
	holes = holes[copy(holes, leftHoles):]
	for at := 0; at < len(rightHoles); at += kernel.ClipHoleBytes {
		binary.LittleEndian.PutUint32(holes[at:], binary.LittleEndian.Uint32(rightHoles[at:])+kernel.ClipHole(0, further))
	}
}
