package phrase

import (
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
)

// In a run of one token every phrase matches everywhere, which would take a walk of their length from each.
func TestAStretchInWhichEverythingMatchesIsParsedGreedily(t *testing.T) {
	a := new(arena.Arena)
	var phrases trie
	phrases.reset(a, 1, 100)
	long := phrases.add(make([]uint32, 100))
	p := parser{arena: a, trie: &phrases, priced: make([]match, long+1), savings: make([]uint64, 2)}
	p.priced[0] = newMatch(0, 4*bit)
	p.priced[long] = newMatch(1, 9*bit)

	tokens := make([]uint32, 1002)
	if _, ok := p.findMatches(tokens); ok {
		t.Error("all the matches were listed")
	}
	want := append(slices.Repeat([]uint32{1}, 10), 0, 0)
	if got := p.parse(tokens, nil); !slices.Equal(got, want) {
		t.Errorf("got %d", got)
	}
}
