package integer

import (
	"bytes"
	"cmp"
	"maps"
	"os"
	"slices"
	"testing"
	"unicode"

	"github.com/mdz/mdz/internal/testkit"
)

// BenchmarkBytewise decodes the same word ranks in both codes. They are those
// of the file that MDZ_TEXT names, or else of a made-up text.
func BenchmarkBytewise(b *testing.B) {
	text := testkit.Prose(1, 4<<20)
	if path := os.Getenv("MDZ_TEXT"); path != "" {
		var err error
		text, err = os.ReadFile(path)
		testkit.Check(b, err)
	}
	ranks := wordRanks(text)
	for _, name := range []string{"D2", "Fib3"} {
		stream, out := write(b, name, ranks), make([]uint64, 0, len(ranks))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := bytewise[name](out, stream)
				testkit.Check(b, err)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(len(ranks)), "ns/word")
			b.ReportMetric(8*float64(len(stream))/float64(len(ranks)), "bits/word")
		})
	}
}

func wordRanks(text []byte) (ranks []uint64) {
	words := bytes.FieldsFunc(bytes.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
	counts := map[string]uint64{}
	for _, word := range words {
		counts[string(word)]++
	}
	order := slices.SortedFunc(maps.Keys(counts), func(x, y string) int { return cmp.Or(cmp.Compare(counts[y], counts[x]), cmp.Compare(x, y)) })
	rank := map[string]uint64{}
	for i, word := range order {
		rank[word] = uint64(i + 1)
	}
	for _, word := range words {
		ranks = append(ranks, rank[string(word)])
	}
	return ranks
}
