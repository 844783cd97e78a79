package match

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

// spans returns the matches in a line with | between them, or "-" if the line is not selected.
func spans(m *Matcher, line string) string {
	if start, end := m.NextLine([]byte(line + "\n")); start == end {
		return "-"
	}
	var found []string
	m.Spans([]byte(line), func(start, end int) bool {
		found = append(found, line[start:end])
		return true
	})
	return strings.Join(found, "|")
}

func TestMatchesAsGrepDoes(t *testing.T) {
	words, folded := Options{WholeWords: true}, Options{IgnoreCase: true}
	for _, c := range []struct {
		pattern    string
		options    Options
		line, want string
	}{
		{"a|ab|abc", Options{}, "abcab", "abc|ab"},
		{"-2", words, "x-2 -2 -23", "-2"},
		{"да", words, "когда да", "да"},
		{"ΣΟΦΌΣ", folded, "σοφός", "σοφός"},
		{"sk", folded, "ſK", "ſK"},
		{`\<\w+é\>`, Options{}, "café cafés", "café"},
		{`[[:upper:]][[:lower:]]+`, Options{}, "Élan", "Élan"},
		{`[\.]`, Options{}, `a\.`, `\|.`},
		{`[\d_]+`, Options{}, `d12`, "12"},
		{"ba{,2}", Options{}, "baaa", "baa"},
		{"xa+?y", Options{}, "xy", "xy"},
		{"a.b|a[^x]b", Options{}, "a\xffb", "-"},
		{"\xe9t", Options{Fixed: true}, "\xe9t\xe9", "\xe9t"},
		{"end$", Options{}, "end\r", "-"},
		{"end$", Options{CRLF: true}, "end\r", "end"},
		{"a.b", Options{CRLF: true, WholeLines: true}, "a\rb\r", "a\rb"},
		{"x*", Options{}, "abc", ""},
		{"whale", Options{Fuzzy: true, Edits: 1}, "wale whales awhales Whale wheel", "wale|whales|Whale"},
		{"КИТ", Options{Fuzzy: true, IgnoreCase: true}, "кит кот", "кит"},
	} {
		p, err := Compile([]string{c.pattern}, c.options)
		testkit.Check(t, err)
		if got := spans(p.NewMatcher(), c.line); got != c.want {
			t.Errorf("%q %+v in %q: got %q, want %q", c.pattern, c.options, c.line, got, c.want)
		}
	}
}

func TestBadPatternsAreRefused(t *testing.T) {
	for _, pattern := range []string{"(", "a)(b", "[a", `\`, `(a)\1`, "a{2000}", "((a{999}){999}){999}"} {
		if _, err := Compile([]string{pattern}, Options{}); !errors.Is(err, ErrPattern) {
			t.Errorf("%q: got %v", pattern, err)
		}
	}
}

func TestAnswersSurviveAFullStateCache(t *testing.T) {
	const pattern = "[a-h][a-p]{18}[q-z]"
	p, err := Compile([]string{pattern}, Options{})
	testkit.Check(t, err)
	m, peer := p.NewMatcher(), regexp.MustCompile(pattern)
	for line := range slices.Chunk(testkit.Noise(1, 100_000), 100) {
		for i := range line {
			line[i] = 'a' + line[i]%16
		}
		line = append(slices.Clone(line), "z\n"...)
		if start, end := m.NextLine(line); (start < end) != peer.Match(line) {
			t.Fatalf("wrong answer for %s", line)
		}
	}
	if m.dfa.cached > maxCacheBytes+1<<20 {
		t.Errorf("the cache holds %d bytes", m.dfa.cached)
	}
}

// On ASCII, and away from the syntax that grep reads otherwise, Go's own engine must agree.
func FuzzAgreesWithRegexp(f *testing.F) {
	for _, pattern := range []string{`a(b|c)*d`, `\bab\b`, `^[a-c]{2,3}$`, `(ab|b)+\B.`, `b?c|^$`, `(?i)AB.`} {
		f.Add(pattern, "abcd ab\n\nbcb\nabbd")
	}
	differs := regexp.MustCompile(`[^ -~]|[*+?}]\?|\{,|\\[^bB.wW]|\[.*\\|\(\?.*U|mdz`)
	notASCII := regexp.MustCompile(`[^ -~\n]`)
	f.Fuzz(func(t *testing.T, pattern, text string) {
		p, err := Compile([]string{pattern}, Options{})
		peer, peerErr := regexp.Compile(pattern)
		if err != nil || peerErr != nil || differs.MatchString(pattern) || notASCII.MatchString(text) {
			return
		}
		peer.Longest()
		m := p.NewMatcher()
		for line := range strings.SplitSeq(text, "\n") {
			want := "-"
			if found := peer.FindAllString(line, -1); found != nil {
				want = strings.Join(slices.DeleteFunc(found, func(s string) bool { return s == "" }), "|")
			}
			if got := spans(m, line); got != want {
				t.Fatalf("%q in %q: got %q, want %q", pattern, line, got, want)
			}
		}
	})
}
