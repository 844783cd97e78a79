package number

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/internal/words/token"
)

// A sample is the numbers of some pieces of the text.
type sample struct {
	numbers []sighting
	// gains is what the guesser says of each, and places where each context puts it.
	gains  []uint32
	places [contexts][]radix.Item
	// The sample stands for textBytes, and is of sampledBytes.
	textBytes, sampledBytes int64
	// crowded says that the numbers are mostly single digits, which phrases take several at a time.
	crowded bool
	// patchy says that much of the text has few numbers, as in source code and unlike in records.
	patchy bool
}

const (
	// The pieces are cut short at mostSampled numbers in all, or one for each textPerSampled bytes of the text.
	mostSampled, textPerSampled = 1 << 16, 8
	// A number in fewer bytes than this, with what parts it from the next, is mostly a single digit.
	crowdedBytes = 3
	// leastInRecords is the bits that numbers cost as tokens in a thousand bytes of nearly any log or table.
	leastInRecords = 120
)

func takeSample(a *arena.Arena, pieces [][]byte, textBytes int, rules token.Rules) (s sample) {
	taken := len(pieces)
	pieceBytes := 0
	for _, text := range pieces {
		pieceBytes += len(text)
	}
	most := min(mostSampled, textBytes/textPerSampled+1)
	s.numbers = make([]sighting, 0, most)
	s.gains = arena.Dirty[uint32](a, cap(s.numbers))[:0]
	for c := range s.places {
		s.places[c] = arena.Dirty[radix.Item](a, 2*cap(s.numbers))[:0]
	}
	splitter := token.NewSplitter(a, rules)
	guess := newGuesser(a, textBytes)
	sampled := 0
	// densities has for each piece the bits that its numbers cost as tokens, in a thousand bytes.
	densities := make([]int, taken)
	for i, text := range pieces {
		first := len(s.numbers)
		eachPiece := int(int64(most) * int64(len(text)) / int64(pieceBytes))
		survey := splitter.Survey(text)
		scanner := newScanner(survey)
		numbers := scanner.next(s.numbers[first : first+eachPiece])
		s.numbers = s.numbers[:first+len(numbers)]
		seen := len(text)
		if len(numbers) == eachPiece && eachPiece > 0 {
			seen = int(numbers[eachPiece-1].end)
		}
		sampled += seen
		s.gains = guess.appendGains(s.gains, text, numbers)
		densities[i] = 1000 * tokenBits(s.gains[first:]) / seen
		for c := range contexts {
			places := newPlacer(c, survey)
			for j := range numbers {
				s.places[c] = append(s.places[c], radix.Item{places.next(&numbers[j]), uint64(first + j)})
			}
		}
	}
	s.textBytes, s.sampledBytes = int64(textBytes), int64(sampled)
	s.crowded = crowdedBytes*len(s.numbers) > sampled
	slices.Sort(densities)
	s.patchy = densities[taken/4] < leastInRecords
	return s
}

func tokenBits(gains []uint32) (bits int) {
	for _, gain := range gains {
		bits += max(int(gain)-markAlone, 0)
	}
	return bits
}
