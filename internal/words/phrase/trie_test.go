package phrase

import (
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
)

func TestFirstPlaceIsInsideATrieOfAnySize(t *testing.T) {
	var tr trie
	for edges := range 20 {
		tr.reset(new(arena.Arena), 50, edges)
		for token := range uint32(50) {
			if at := tr.firstPlace(edgeKey(token/7, token)); int(at) >= len(tr.edges) {
				t.Fatalf("with room for %d edges: place %d of %d", edges, at, len(tr.edges))
			}
		}
	}
}
