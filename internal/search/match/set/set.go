// Package set finds any of a great many plain texts. It builds no automaton, so a million are
// ready in the time that it takes to hash them, and cost a few bytes each beside their text.
package set

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// A Bound says what must lie around a match.
type Bound int

// The bounds are those of grep with no flag, with -w and with -x.
const (
	Anywhere Bound = iota
	WholeWords
	WholeLines
)

// stride is how many bytes lead from a node to the next.
const stride = 8

// A node stands for the first bytes of some texts. Bit n, below stride, says that one of them ends
// n bytes further on, and goesOn that one reaches the next node.
type node uint16

const goesOn node = 1 << stride

// A tier is the texts of a range of lengths. Its first nodes stand for as many bytes as its shortest
// text has, so that one short text does not weaken the test for all the long ones.
type tier struct {
	width int
	// multiplier hashes the first width bytes of a word, and drops the rest.
	multiplier uint64
}

const (
	tiers = 3
	// scatter is odd, and has no pattern in its bits.
	scatter = 0x9e3779b97f4a7c15
)

func tierOf(length int) int { return min(length/4, tiers-1) }

// A Set is safe for concurrent use.
//
// The nodes form a trie with no edges: each is found by a hash of the bytes that it stands for.
// Nodes with the same hash are merged, so they only propose lengths, and the slots decide.
type Set struct {
	texts   []string
	bound   Bound
	longest int

	seed maphash.Seed
	// slots is a hash table. A slot has the top half of a text's hash above its number plus one, or is 0.
	slots []uint64

	tiers []tier
	nodes []node
	shift uint
}

// New takes texts that are not empty, and keeps them.
func New(texts []string, bound Bound) *Set {
	s := &Set{texts: texts, bound: bound, seed: maphash.MakeSeed()}
	s.slots = make([]uint64, 1<<bits.Len(uint(len(texts)+len(texts)/2)))
	for i, text := range texts {
		s.longest = max(s.longest, len(text))
		s.insert(text, i)
	}
	if bound != WholeLines {
		s.addNodes()
	}
	return s
}

// Longest returns the size of the longest text.
func (s *Set) Longest() int { return s.longest }

const numberBits = 32

func (s *Set) insert(text string, number int) {
	hash := maphash.String(s.seed, text)
	if slot := find(s, hash, text); *slot == 0 {
		*slot = hash>>numberBits<<numberBits | uint64(number+1)
	}
}

// Has reports whether text is one of the set.
func (s *Set) Has(text []byte) bool {
	return len(text) <= s.longest && *find(s, maphash.Bytes(s.seed, text), text) != 0
}

// find returns the slot that holds text, or the empty one where it belongs.
func find[Text string | []byte](s *Set, hash uint64, text Text) *uint64 {
	mask := uint64(len(s.slots) - 1)
	for i := hash; ; i++ {
		slot := &s.slots[i&mask]
		if *slot == 0 || (*slot^hash)>>numberBits == 0 && s.texts[uint32(*slot)-1] == string(text) {
			return slot
		}
	}
}

func (s *Set) addNodes() {
	var widths [tiers]int
	count := 0
	for _, text := range s.texts {
		width := &widths[tierOf(len(text))]
		if *width == 0 || len(text) < *width {
			*width = min(len(text), stride)
		}
		count += max(1, len(text)/stride)
	}
	var byLength [tiers]tier
	for i, width := range widths {
		if width > 0 {
			byLength[i] = tier{width, scatter << (8 * (stride - width))}
			s.tiers = append(s.tiers, byLength[i])
		}
	}
	// Few places should pass by chance, but a large table is slow to read and takes memory.
	const sparse, dense, cached, most = 32, 4, 128 << 10, 1 << 26
	size := bits.Len64(min(sparse*uint64(count), max(dense*uint64(count), cached), most))
	s.nodes = make([]node, 1<<size)
	s.shift = uint(64 - size)

	var buffer []byte
	for _, text := range s.texts {
		buffer = append(buffer[:0], text...)
		t := byLength[tierOf(len(text))]
		hash := wordAt(buffer, 0) * t.multiplier
		at := t.width
		for ; at+stride <= len(text); at += stride {
			s.nodes[hash>>s.shift] |= goesOn
			hash = hashOn(hash, wordAt(buffer, at))
		}
		s.nodes[hash>>s.shift] |= 1 << (len(text) - at)
	}
}

func hashOn(hash, word uint64) uint64 { return (bits.RotateLeft64(hash, 29) ^ word) * scatter }

// wordAt reads zeros past the end of text.
func wordAt(text []byte, at int) uint64 {
	if at+stride <= len(text) {
		return binary.LittleEndian.Uint64(text[at:])
	}
	var padded [stride]byte
	copy(padded[:], text[at:])
	return binary.LittleEndian.Uint64(padded[:])
}

// Next returns the leftmost and then longest match that starts at from or later, or -1.
// With WholeLines, text is one line without its end.
func (s *Set) Next(text []byte, from int) (start, end int) {
	if s.bound == WholeLines {
		if from == 0 && s.Has(text) {
			return 0, len(text)
		}
		return -1, -1
	}
	for start = s.skip(text, from); start < len(text); start = s.skip(text, start+1) {
		if !s.mayStart(text, start) {
			continue
		}
		if end = s.longestAt(text, start); end > start {
			return start, end
		}
	}
	return -1, -1
}

// skip passes over places that have no node. It leaves the last few of the text to its caller.
func (s *Set) skip(text []byte, at int) int {
	nodes, shift := s.nodes, s.shift&63
	first, middle, last := s.tiers[0].multiplier, s.tiers[len(s.tiers)/2].multiplier, s.tiers[len(s.tiers)-1].multiplier
	if len(s.tiers) == 1 {
		for at+stride <= len(text) && nodes[binary.LittleEndian.Uint64(text[at:at+stride])*first>>shift] == 0 {
			at++
		}
		return at
	}
	for ; at+stride <= len(text); at++ {
		word := binary.LittleEndian.Uint64(text[at : at+stride])
		if nodes[word*first>>shift]|nodes[word*middle>>shift]|nodes[word*last>>shift] != 0 {
			break
		}
	}
	return at
}

// longestAt returns the end of the longest match that starts at start, or 0.
func (s *Set) longestAt(text []byte, start int) (longest int) {
	word := wordAt(text, start)
	for _, t := range s.tiers {
		hash := word * t.multiplier
		for at := start + t.width; at <= len(text); at += stride {
			n := s.nodes[hash>>s.shift]
			for ends := uint16(n &^ goesOn); ends != 0; ends &= ends - 1 {
				end := at + bits.TrailingZeros16(ends)
				if end > longest && end <= len(text) && s.mayEnd(text, end) && s.Has(text[start:end]) {
					longest = end
				}
			}
			if n&goesOn == 0 || at-start >= s.longest {
				break
			}
			hash = hashOn(hash, wordAt(text, at))
		}
	}
	return longest
}

func (s *Set) mayStart(text []byte, at int) bool {
	if s.bound == WholeWords {
		if r, _ := utf8.DecodeLastRune(text[:at]); literal.IsWord(r) {
			return false
		}
	}
	return utf8.RuneStart(text[at]) || !isInsideCharacter(text, at)
}

func (s *Set) mayEnd(text []byte, at int) bool {
	if s.bound == WholeWords {
		if r, _ := utf8.DecodeRune(text[at:]); literal.IsWord(r) {
			return false
		}
	}
	return at == len(text) || utf8.RuneStart(text[at]) || !isInsideCharacter(text, at)
}

// isInsideCharacter keeps a text that is not UTF-8 from matching part of a character.
func isInsideCharacter(text []byte, at int) bool {
	start := literal.CharacterStart(text, at)
	_, size := utf8.DecodeRune(text[start:])
	return start < at && at < start+size
}
