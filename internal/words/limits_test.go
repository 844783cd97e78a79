package words_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words"
)

// head returns a model up to the counts of its vocabulary, in the code D2.
func head(numbers ...uint64) []byte {
	model := []byte("\x02D2")
	for _, n := range numbers {
		model = binary.AppendUvarint(model, n)
	}
	return model
}

func TestAModelPastALimitIsRefused(t *testing.T) {
	const textBytes = 1000
	for name, c := range map[string]struct {
		model     []byte
		textBytes int
		want      error
	}{
		"a later use":             {head(8, 0, 0), textBytes, method.ErrUnsupported},
		"fields":                  {head(2, 1025, 0), textBytes, method.ErrLimit},
		"entries":                 {head(0, 0, 0, 1<<20, 0, 1), 64 << 20, method.ErrLimit},
		"entries with marks":      {head(1, 0, 0, 1<<20-239), 64 << 20, method.ErrLimit},
		"entries for the text":    {head(0, 0, 0, 2*textBytes+1), textBytes, method.ErrLimit},
		"token bytes":             {head(0, 0, 0, 1, 0, 0, 16<<20+1), 64 << 20, method.ErrLimit},
		"token bytes in the text": {head(0, 0, 0, 1, 0, 0, textBytes+1), textBytes, method.ErrLimit},
	} {
		_, err := wordsMethod.Open(c.model, method.Opening{TextBytes: c.textBytes, Workers: 1, Arena: new(arena.Arena)})
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestTheLimitsOfABlock(t *testing.T) {
	for m, most := range map[method.Method][2]int64{wordsMethod: {4 << 20, 7*10 + 1024}, words.Format1{}: {128 << 10, 7 * 10}} {
		if !m.Fits(most[0], 1) || m.Fits(most[0]+1, 1) || !m.Fits(10, most[1]) || m.Fits(10, most[1]+1) {
			t.Errorf("%T does not stop at %d", m, most)
		}
	}
}

// Every byte of a block is changed in turn. Whatever its copies and numbers then say, the text stays within its room.
func TestADamagedBlockStaysWithinItsRoom(t *testing.T) {
	p := pack(t, testkit.Log(1, 30_000), method.Job{BlockBytes: 3000})
	m := p.open(t, new(arena.Arena), method.Everything)
	const guard = 64
	room := len(p.texts[1]) + method.Slack
	refused := 0
	for at := range p.blocks[1] {
		block := bytes.Clone(p.blocks[1])
		block[at] ^= 0xb7
		out := make([]byte, room+guard)
		_, err := m.Unpack(0, block, out[:room:room])
		testkit.Same(t, "the bytes after the room", out[room:], make([]byte, guard))
		if errors.Is(err, method.ErrBlock) {
			refused++
		}
	}
	if refused < len(p.blocks[1])/2 {
		t.Errorf("only %d of %d were refused", refused, len(p.blocks[1]))
	}
	p.unpack(t, m, 2)
}
