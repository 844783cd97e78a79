package words_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/testkit"
)

// The numbers are filled in within the room for the text, so it is the last few bytes of that which decide.
func TestABlockThatOutgrowsItsRoomGivesTheStartOfItsText(t *testing.T) {
	for name, text := range map[string][]byte{"log": testkit.Log(1, 100_000), "table": testkit.Table(1, 100_000)} {
		p := pack(t, text, method.Job{})
		m := p.open(t, new(arena.Arena), method.Everything)
		want := p.texts[0]
		for _, short := range []int{1, 2, 100, 1000} {
			room := len(want) - short
			got, err := m.Unpack(0, p.blocks[0], make([]byte, room+method.Slack))
			if !errors.Is(err, method.ErrBlock) || !bytes.HasPrefix(want, got) || len(got) < room/2 {
				t.Errorf("%s in %d bytes of %d: got %d with %v; is its start: %t", name, room, len(want), len(got), err, bytes.HasPrefix(want, got))
			}
		}
		p.unpack(t, m, 0)
	}
}
