package match

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func numbered(format string, count int) []string {
	texts := make([]string, count)
	for i := range texts {
		texts[i] = fmt.Sprintf(format, i)
	}
	return texts
}

func BenchmarkLines(b *testing.B) {
	latin := append(testkit.Prose(1, 256<<10), '\n')
	cyrillic := append(testkit.Cyrillic.Prose(1, 256<<10), '\n')
	for _, c := range []struct {
		name     string
		text     []byte
		options  Options
		patterns []string
	}{
		{"rare literal", latin, Options{}, []string{"Nantucket"}},
		{"common literal", latin, Options{}, []string{"ka"}},
		{"no literal", latin, Options{}, []string{`\w{12}\s+\w{12}`}},
		{"no literal in Cyrillic", cyrillic, Options{}, []string{`\w{12}\s+\w{12}`}},
		{"many texts", latin, Options{}, numbered("word%d", 1000)},
		{"many folded texts", latin, Options{IgnoreCase: true}, numbered("word%d", 1000)},
		{"many whole lines", latin, Options{WholeLines: true}, numbered("line %d", 100_000)},
		{"fuzzy", latin, Options{Fuzzy: true, Edits: 1}, []string{"whale"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			m := compile(b, c.options, c.patterns...).Matcher()
			b.SetBytes(int64(len(c.text)))
			var lines []Span
			for b.Loop() {
				lines = m.Lines(lines[:0], c.text)
			}
		})
	}
}

func BenchmarkSpans(b *testing.B) {
	line := bytes.ReplaceAll(testkit.Prose(1, 50_000), []byte("\n"), []byte(" "))
	for _, pattern := range []string{"1914", `\w+`, ".{0,60}1914.{0,60}"} {
		b.Run(pattern, func(b *testing.B) {
			m := compile(b, Options{}, pattern).Matcher()
			b.SetBytes(int64(len(line)))
			for b.Loop() {
				m.Spans(line, func(int, int) bool { return true })
			}
		})
	}
}

func BenchmarkCompileManyTexts(b *testing.B) {
	patterns := numbered("line %d", 100_000)
	b.ReportAllocs()
	for b.Loop() {
		compile(b, Options{}, patterns...)
	}
}
