package vocab

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// Token returns the token at a stored position.
func (v *Vocabulary) Token(i int) []byte { return v.text[v.starts[i]:v.starts[i+1]] }

// Text returns all the tokens, end to end.
func (v *Vocabulary) Text() []byte { return v.text }

// Find calls visit once for each token in which a place passes the fingerprint, until it returns false.
func (v *Vocabulary) Find(f *kernel.Fingerprint, visit func(token int) bool) {
	for at := f.Find(v.text); at < len(v.text); at += f.Find(v.text[at:]) {
		next, _ := slices.BinarySearch(v.starts, uint32(at+1))
		if !visit(next - 1) {
			return
		}
		at = int(v.starts[next])
	}
}

// Mark passes marks from tokens up through the phrases of a ranked vocabulary. It returns the marked
// ranks in ascending order, and a byte for each rank that is 1 if it is marked.
func (v *Vocabulary) Mark(tokens []int) (ranks []uint32, marks []byte) {
	marks = arena.Make[byte](v.arena, v.Entries()+1)
	for _, token := range tokens {
		marks[v.ranks[token]] = 1
	}
	for i, pair := range v.phrases {
		if marks[pair[0]]|marks[pair[1]] != 0 {
			marks[v.ranks[v.Tokens+i]] = 1
		}
	}
	for at := 0; ; at++ {
		skipped := bytes.IndexByte(marks[at:], 1)
		if skipped < 0 {
			return ranks, marks
		}
		at += skipped
		ranks = append(ranks, uint32(at))
	}
}
