package phrase_test

import (
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/pkg/code"
)

func BenchmarkFind(b *testing.B) {
	text := testkit.Prose(1, 4<<20)
	job := token.Job{Arena: new(arena.Arena), Threads: 1, Limits: words.TokenLimits}
	tokens, blocks, _ := job.Run(method.Pieces(text, words.BlockBytes))
	for name, level := range map[string]int{"pairs": method.DefaultLevel, "refined": method.MaxLevel} {
		b.Run(name, func(b *testing.B) {
			var a arena.Arena
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				a.Reset()
				var copied [][]uint32
				for _, block := range blocks {
					copied = append(copied, arena.Clone(&a, block))
				}
				phrase.New(&a, 1, tokens, copied, code.Code{}).Find(words.Effort(level), func(int) {})
			}
		})
	}
}
