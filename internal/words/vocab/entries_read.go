package vocab

import (
	"bytes"
	"cmp"
	"errors"
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

var (
	errEntries = errors.New("invalid entry list")
	errHalf    = errors.New("a phrase refers to itself, to a later entry or to one that may be in no phrase")
)

// An order relates positions to ranks.
type order struct {
	classes []byte             // by position
	first   [maxClasses]uint32 // the first rank of each class
	// positions is by rank.
	positions func() []uint32
}

func (v *Vocabulary) readOrder() (*order, error) {
	r := entropy.NewReader(v.classes)
	model := r.Tables(v.arena, v.classCount, v.classCount)
	if r.Failed() {
		return nil, errEntries
	}
	o := &order{classes: arena.Dirty[byte](v.arena, v.Entries())}
	readClasses(r, model, o.classes, &o.first)
	if !r.Done() {
		return nil, errEntries
	}
	firstRanks(&o.first)
	o.positions = sync.OnceValue(func() []uint32 {
		positions, next := arena.Dirty[uint32](v.arena, len(o.classes)), o.first
		for position, class := range o.classes {
			positions[next[class%maxClasses]] = uint32(position)
			next[class%maxClasses]++
		}
		return positions
	})
	return o, nil
}

// readClasses also counts the entries of each class. Window holds the bits from the reader's place plus used.
func readClasses(r *entropy.Reader, model *entropy.Decoder, classes []byte, sizes *[maxClasses]uint32) {
	var class, used uint
	quick := model.Quick
	window := r.Peek()
	for i := range classes {
		found := quick.Lookup(class, window)
		if found == entropy.Slow {
			found = model.Decode(class, window)
		}
		class = found.Symbol()
		classes[i] = byte(class)
		sizes[class%maxClasses]++

		used += found.Length()
		window >>= found.Length()
		if used > entropy.PeekBits-entropy.MaxLength {
			r.Skip(used)
			window = r.Peek()
			used = 0
		}
	}
	r.Skip(used)
}

// rank returns the rank at one position.
func (o *order) rank(position uint32) uint32 {
	class := o.classes[position : position+1]
	return o.first[class[0]] + uint32(bytes.Count(o.classes[:position], class))
}

// ranks returns the rank at every position.
func (o *order) ranks(a *arena.Arena) []uint32 {
	ranks, next := arena.Dirty[uint32](a, len(o.classes)), o.first
	for position, class := range o.classes {
		ranks[position] = next[class%maxClasses]
		next[class%maxClasses]++
	}
	return ranks
}

// A pairModel is what the runs of phrases share.
type pairModel struct {
	left, right *entropy.Decoder
	// afterTables is where format 1 has its one run.
	afterTables entropy.Reader
}

func (v *Vocabulary) readPairModel() (*pairModel, error) {
	r := entropy.NewReader(v.pairTables)
	m := &pairModel{}
	m.left = r.Tables(v.arena, gapContexts, gapSymbols)
	m.right = r.Tables(v.arena, gapContexts, gapSymbols)
	m.afterTables = *r
	if r.Failed() || !v.isFormat1() && !r.Done() {
		return nil, errEntries
	}
	return m, nil
}

// read fills pairs with the position of each left half and the rank of each right one.
func (m *pairModel) read(r *entropy.Reader, pairs []Pair) {
	const longestGap = entropy.MaxLength + 19
	var position, rank uint32
	for i := range pairs {
		window := r.Peek()
		context := gapContext(rank)
		found := m.left.Lookup(context, window)
		if found == entropy.Slow {
			found = m.left.Decode(context, window)
		}
		gap, used := gapPrecision.Join(found, window)
		r.Skip(used)
		window >>= used % 64
		if used > entropy.PeekBits-longestGap {
			window = r.Peek()
		}
		position = (position + uint32(gap)) % MaxEntries

		// With a new left half the rank counts from 0. A branch would often be mispredicted.
		sameLeft := uint32(int64(gap-1) >> 63)
		rank &= sameLeft
		context &= uint(sameLeft)
		found = m.right.Lookup(context, window)
		if found == entropy.Slow {
			found = m.right.Decode(context, window)
		}
		gap, used = gapPrecision.Join(found, window)
		r.Skip(used)
		rank = (rank + uint32(gap)) % MaxEntries
		pairs[i] = Pair{position, rank}
	}
}

// link turns the right half of the phrase at a position into a position too, and reports whether both halves are allowed.
func (v *Vocabulary) link(o *order, positions []uint32, pair *Pair, position uint32) bool {
	if pair[0] >= position || int(pair[1]) >= len(positions) {
		return false
	}
	pair[1] = positions[pair[1]]
	return pair[1] < position && v.mayBeHalf(o.classes[pair[0]]|o.classes[pair[1]])
}

// readPairs returns every phrase as two positions.
func (v *Vocabulary) readPairs() ([]Pair, error) {
	o, orderErr := v.order()
	m, err := v.pairModel()
	if err != nil || orderErr != nil {
		return nil, cmp.Or(orderErr, err)
	}
	pairs := arena.Dirty[Pair](v.arena, v.Phrases)
	if v.isFormat1() {
		r := m.afterTables
		m.read(&r, pairs)
		if !r.Done() {
			return nil, errEntries
		}
	}
	for run := range v.pairRuns.bounds {
		r := v.pairRuns.reader(run)
		m.read(&r, pairs[run<<v.runBits:min((run+1)<<v.runBits, len(pairs))])
		if !r.Done() {
			return nil, errEntries
		}
	}
	if len(pairs) == 0 {
		return nil, nil
	}
	positions := o.positions()
	for i := range pairs {
		if !v.link(o, positions, &pairs[i], uint32(v.Marks+v.Tokens+i)) {
			return nil, errHalf
		}
	}
	return pairs, nil
}
