package number

import (
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
)

// A guesser estimates how much less a number costs as a mark than as tokens, before its value is paid for.
// It stands in for the copies that are not found yet, by remembering what it has seen.
type guesser struct{ seen []uint64 }

func newGuesser(a *arena.Arena, textBytes int) guesser {
	return guesser{arena.Make[uint64](a, 1<<min(bits.Len(uint(textBytes)), 16))}
}

// recurs notes a hash, and reports whether it is still known from before.
func (g guesser) recurs(hash uint64) bool {
	entry := &g.seen[hash>>32&uint64(len(g.seen)-1)]
	known := *entry == hash
	*entry = hash
	return known
}

func tail16(text []byte) uint64 { return mix(1, lastBytes(text, 16)) }

// follows notes that a number followed a context, and reports whether it also did so last time.
func (g guesser) follows(context, number uint64) bool {
	entry := &g.seen[context>>32&uint64(len(g.seen)-1)]
	same := *entry == number
	*entry = number
	return same
}

// What a number costs as tokens, in bits. The first two are for one that a copy would take along.
const (
	asLastTime   = 0
	asOnceBefore = 6
	seenNearby   = 10
	newEntry     = 12
	// A mark that no copy takes along has a codeword to pay for too.
	markAlone = 8
)

// appendGains appends each number's gain in bits, plus markAlone so that none is negative.
func (g guesser) appendGains(gains []uint32, text []byte, numbers []sighting) []uint32 {
	// gaps has the hashes of the text between the last few numbers.
	var gaps [3]uint64
	from := uint32(0)
	for i := range numbers {
		s := &numbers[i]
		gap := text[from:s.start]
		from = s.end
		gaps = [3]uint64{tail16(gap), gaps[0], gaps[1]}
		// masked stands for the text before the number, with the other numbers in it left out.
		masked := gaps[0]
		if len(gap) < 16 {
			masked = mix(masked, gaps[1])
		}
		if len(gap) < 8 {
			masked = mix(masked, gaps[2])
		}
		number := mix(mix(2, s.value), s.shape)
		around := mix(mix(number, lastBytes(text[:s.start], 6)), lastBytes(text[:min(int(s.end)+6, len(text))], 6))
		predicted := g.follows(tail16(text[:s.start]), number)
		inPhrase := g.recurs(around)
		known := g.recurs(number)
		markInCopy := g.recurs(masked)

		digits := s.end - s.start
		var cost uint32
		switch {
		case predicted:
			cost = asLastTime
		case inPhrase:
			cost = asOnceBefore
		case known:
			cost = seenNearby + min(digits, 4)
		default:
			cost = newEntry + 3*digits
		}
		if markInCopy {
			cost += markAlone
		}
		gains = append(gains, cost)
	}
	return gains
}
