package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// numbered prints as grep -n does, or with onlyMatching as grep -no does.
func numbered(out *[]byte, onlyMatching bool) func(*mdz.Line) error {
	return func(line *mdz.Line) error {
		if !onlyMatching {
			*out = fmt.Appendf(*out, "%d:%s\n", line.Number, line.Text)
			return nil
		}
		for start, end := range line.Matches() {
			*out = fmt.Appendf(*out, "%d:%s\n", line.Number, line.Text[start:end])
		}
		return nil
	}
}

func drawFrom(r *rand.Rand, parts []string, most int) string {
	var drawn strings.Builder
	for range 1 + r.IntN(most) {
		drawn.WriteString(parts[r.IntN(len(parts))])
	}
	return drawn.String()
}

// Patterns are strung together from signs at random, so most are odd and many are wrong.
func TestAPatternMeansWhatItDoesToGNUGrepOrIsRefused(t *testing.T) {
	t.Parallel()
	needTool(t, "grep", "GNU grep")
	r, dir := testkit.Random(1), t.TempDir()
	var text []byte
	for range 200 {
		text = append(text, drawFrom(r, strings.Split(`aaabbbeéE1 *+?{}()|[]^$\.,:-=`, ""), 6)+"\n"...)
	}
	write(t, dir, "text", text)
	signs := strings.Fields(`a a a b b e é 1 . . * * + ? | ( ) ( ) ^ $ { } , {1} {2,} {,1} {0} [ ] [ ] [^ - : = [a-b] [:alpha:] [[:upper:]] [=e=] [.-.]
		\( \) \( \) \| \+ \? \{ \} \{1,2\} \. \* \\ \[ \^ \e \w \W \s \b \B \< \> \1`)
	// These are the differences that docs/search.md lists.
	differs := regexp.MustCompile(`\(\?|\[.*\\[wWs\\]|([$^]|\\[bB<>])[*+?{]|(^|[(|])[*+?]*\{`)
	for range 6 * comparisons() {
		pattern := drawFrom(r, signs, 6)
		q := mdz.Query{Patterns: []string{pattern}, Basic: r.IntN(2) == 0, IgnoreCase: r.IntN(4) == 0 && !strings.Contains(pattern, `\e`)}
		s, err := mdz.NewSearcher(q)
		if err != nil || differs.MatchString(pattern) {
			continue
		}
		flags := "-nE"
		if q.Basic {
			flags = "-nG"
		}
		if q.IgnoreCase {
			flags += "i"
		}
		onlyMatching := r.IntN(2) == 0
		if onlyMatching {
			flags += "o"
		}
		var got []byte
		_, err = s.SearchText(t.Context(), bytes.NewReader(text), numbered(&got, onlyMatching))
		check(t, err)
		if want := run(t, dir, "grep", flags, "-e", pattern, "text"); want.status != 2 {
			testkit.Same(t, fmt.Sprintf("grep %s %q", flags, pattern), got, want.stdout)
		}
	}
}

// A pattern is cut from the text at any byte, so it crosses the edges of whatever the text is packed as.
func TestNoMatchIsMissedInRecords(t *testing.T) {
	needTool(t, "grep", "GNU grep")
	for name, generate := range map[string]func(seed, size int) []byte{"source": testkit.Source, "log": testkit.Log, "table": testkit.Table} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, dir, text := testkit.Random(len(name)), t.TempDir(), generate(1, 60_000)
			write(t, dir, "text", text)
			files := [][]byte{
				testkit.Layout{Code: "D235", BlockBytes: 1500}.Pack(t, text),
				testkit.Layout{Code: "Fib3", Level: 9, BlockBytes: 5000, SegmentBytes: 25_001}.Pack(t, text),
			}
			for range comparisons() {
				q, args := drawRecordQuery(r, text)
				want := run(t, dir, append([]string{"grep", "text"}, args...)...).stdout
				s, err := mdz.NewSearcher(q)
				check(t, err)
				for i, file := range files {
					var got []byte
					_, err := s.Search(t.Context(), bytes.NewReader(file), numbered(&got, false))
					check(t, err)
					testkit.Same(t, fmt.Sprintf("grep %q in file %d", args, i), got, want)
				}
			}
		})
	}
}

func drawRecordQuery(r *rand.Rand, text []byte) (q mdz.Query, args []string) {
	q = mdz.Query{Fixed: r.IntN(3) > 0, IgnoreCase: r.IntN(3) == 0, WholeWords: r.IntN(3) == 0}
	for count := []int{1, 1, 1, 1, 2, 40}[r.IntN(6)]; len(q.Patterns) < count; {
		at := r.IntN(len(text) - 50)
		line, _, _ := strings.Cut(string(text[at:at+2+r.IntN(48)]), "\n")
		pattern := strings.ToValidUTF8(line, "")
		if len(pattern) < 2 {
			continue
		}
		if q.IgnoreCase {
			pattern = strings.ToUpper(pattern)
		}
		if !q.Fixed {
			runes := []rune(pattern)
			half := len(runes) / 2
			pattern = regexp.QuoteMeta(string(runes[:half])) + ".*" + regexp.QuoteMeta(string(runes[half:]))
		}
		q.Patterns = append(q.Patterns, pattern)
	}
	flags := "-nE"
	if q.Fixed {
		flags = "-nF"
	}
	if q.IgnoreCase {
		flags += "i"
	}
	if q.WholeWords {
		flags += "w"
	}
	return q, []string{flags, "-e", strings.Join(q.Patterns, "\n")}
}
