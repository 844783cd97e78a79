package match

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/search/match/dialect"
	"github.com/mdz/mdz/internal/testkit"
)

func compile(t testing.TB, o Options, patterns ...string) *Pattern {
	t.Helper()
	p, err := Compile(patterns, o)
	testkit.Check(t, err)
	return p
}

// spans returns the matches in a line with | between them, or "-" if the line is not selected.
func spans(m *Matcher, line string) string {
	if len(m.Lines(nil, append([]byte(line), m.pattern.LineEnd))) == 0 {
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
	var plain Options
	words := Options{WholeWords: true}
	folded := Options{IgnoreCase: true}
	smart := Options{SmartCase: true}
	basic := Options{Syntax: dialect.Basic}
	near := Options{Fuzzy: true, Edits: 1}
	for _, c := range []struct {
		pattern    string
		options    Options
		line, want string
	}{
		{"a|ab|abc", plain, "abcab", "abc|ab"},
		{"-2", words, "x-2 -2 -23", "-2"},
		{"да", words, "когда да", "да"},
		{"ΣΟΦΌΣ", folded, "σοφός", "σοφός"},
		{"sk", folded, "ſK", "ſK"},
		{`\<\w+é\>`, plain, "café cafés", "café"},
		{`[[:upper:]][[:lower:]]+`, plain, "Élan", "Élan"},
		{`[[:upper:]]`, folded, "a山", "a|山"},
		{`[\.]`, plain, `a\.`, `\|.`},
		{`[\d_]+`, plain, `d12`, "12"},
		{`\p{Greek}\x{3b2}\x41\t`, plain, "αβA\t", "αβA\t"},
		{`(?i)a(?-i:b)(?P<c>c)\Q.*\E`, plain, "ABc.* AbC.*", "AbC.*"},
		{"ba{,2}", plain, "baaa", "baa"},
		{"xa+?y", plain, "xy", "xy"},
		{"a{2}{2}|b**c", plain, "aaaaa bbc", "aaaa|bbc"},
		{"a{01}", plain, "a", "a"},
		{"a{1,x}|b{|c)", plain, "a{1,x} b{ c)", "a{1,x}|b{|c)"},
		{"*.log", plain, "app.log", ".log"},
		{"(+a|?b)", plain, "+ab", "a|b"},
		{`\e\é\-`, plain, "eé-", "eé-"},
		{"[[=e=][.-.]]", plain, "eé-=[", "e|-"},
		{"[[.a.]-c]+", plain, "abcd", "abc"},
		{"[]a-]+|[::]", plain, "]-a :", "]-a|:"},
		{".{1200}", plain, strings.Repeat("é", 1199), "-"},
		{"^(.{600}){2}", plain, strings.Repeat("é", 1201), strings.Repeat("é", 1200)},
		{"a.b|a[^x]b", plain, "a\xffb", "-"},
		{"\xe9t", Options{Syntax: dialect.Fixed}, "\xe9t\xe9", "\xe9t"},
		{"end$", plain, "end\r", "-"},
		{"end$", Options{CRLF: true}, "end\r", "end"},
		{"a.b", Options{CRLF: true, WholeLines: true}, "a\rb\r", "a\rb"},
		{"x*", plain, "abc", ""},
		{"a.b$", Options{NullData: true}, "a\nb\na\nb", "a\nb"},

		{`a\(b\|c\)\{2\}d\+e\?`, basic, "abcdd", "abcdd"},
		{`(a|b)+?{1}`, basic, "(a|b)+?{1}", "(a|b)+?{1}"},
		{`*a\|\(*b\)\|^*c`, basic, "*c *a *b", "*c|*a|*b"},
		{`a^b$c$`, basic, "a^b$c", "a^b$c"},
		{`\(^a$\)`, basic, "a", "a"},

		{"whale", smart, "Whale", "Whale"},
		{"Whale", smart, "whale", "-"},
		{`wh\w+\S`, smart, "WHALE", "WHALE"},
		{`[W]hale`, smart, "whale", "-"},
		{`\p{Ll}`, smart, "W", "-"},

		{"whale", near, "wale whales awhales Whale wheel", "wale|whales|Whale"},
		{"КИТ", Options{Fuzzy: true, IgnoreCase: true}, "кит кот", "кит"},
		{"don't", near, "dont don’t won't donut don't've done", "dont|don’t|won't|donut|don't"},
		{"to-morrow", near, "tomorrow, to morrow, to-morow, morrow", "tomorrow|to morrow|to-morow"},
		{"don't", Options{Fuzzy: true, Edits: 2}, "I don't a", "don't"},
	} {
		if got := spans(compile(t, c.options, c.pattern).Matcher(), c.line); got != c.want {
			t.Errorf("%q %+v in %.40q: got %.40q, want %.40q", c.pattern, c.options, c.line, got, c.want)
		}
	}
}

func TestBadPatternsAreRefusedWithTheReason(t *testing.T) {
	for pattern, reason := range map[string]string{
		"(":                    "missing closing )",
		"a)(b":                 "missing closing )",
		"[a":                   "missing closing ]",
		`\`:                    "trailing backslash",
		`(a)\1`:                `\1 is a back-reference`,
		`(a)\12`:               `\1 is a back-reference`,
		"[:digit:]":            "[[:digit:]]",
		"[[:digits:]]":         "invalid character class",
		"[[.hyphen.]]":         "one character",
		"[z-a]":                "invalid character class range",
		"a{2,1}":               "invalid repeat count",
		"a{32768}":             "more than 32767",
		"{2}a":                 "nothing to repeat",
		`a\b*b`:                "word boundary",
		"a(?=b)":               "look-ahead",
		"((a{999}){999}){999}": "too large",
	} {
		if _, err := Compile([]string{pattern}, Options{}); !errors.Is(err, ErrPattern) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%q: got %v, want %q", pattern, err, reason)
		}
	}
}

// transcript lists the matching lines of text, and their matches.
func transcript(p *Pattern, text []byte) (out []byte) {
	m := p.Matcher()
	for _, line := range m.Lines(nil, text) {
		out = fmt.Appendf(out, "\n%d %q:", line.Start, text[line.Start:min(line.End, line.Start+40)])
		m.Spans(text[line.Start:line.End-1], func(start, end int) bool {
			out = fmt.Appendf(out, " %d-%d", start, end)
			return true
		})
	}
	return out
}

func regexpTranscript(pattern string, text []byte) (out []byte) {
	peer := regexp.MustCompile(pattern)
	peer.Longest()
	at := 0
	for line := range bytes.Lines(text) {
		if found := peer.FindAllIndex(line[:len(line)-1], -1); found != nil {
			out = fmt.Appendf(out, "\n%d %q:", at, line[:min(len(line), 40)])
			for _, span := range slices.DeleteFunc(found, func(s []int) bool { return s[0] == s[1] }) {
				out = fmt.Appendf(out, " %d-%d", span[0], span[1])
			}
		}
		at += len(line)
	}
	return out
}

func piece(r *rand.Rand, text []byte, most int) string {
	at := r.IntN(len(text) - most)
	line, _, _ := bytes.Cut(text[at:at+1+r.IntN(most)], []byte("\n"))
	return string(line)
}

// The text has long and short lines, so lanes, regions and the change from a fingerprint to lanes all get their turn.
func TestLargeTextsAgreeWithRegexp(t *testing.T) {
	r := testkit.Random(1)
	text := append(testkit.Mixed(1, 40_000), '\n')
	for _, shape := range []string{"@", "@.{0,20}@", ".{0,30}@.{0,30}", "@.*@", "^.{3}@|@$", "(?i)@[^ ]+", "[^a-f ]{7}", "@?", "e(.*@)?", "(@|@|@) .", " .{300}$"} {
		pattern := regexp.MustCompile("@").ReplaceAllStringFunc(shape, func(string) string {
			return "(" + regexp.QuoteMeta(strings.ToValidUTF8(piece(r, text, 6), "")) + ")"
		})
		testkit.Same(t, pattern, transcript(compile(t, Options{}, pattern), text), regexpTranscript(pattern, text))
	}
}

func TestMoreClassesThanSymbols(t *testing.T) {
	var pairs []string
	var text []byte
	for r := '一'; r < '一'+300; r++ {
		pairs = append(pairs, string(r)+"+"+string(r+1))
		text = fmt.Appendf(text, "%c%c%c\n", r, r+r%3, r+1)
	}
	pattern := strings.Join(pairs, "|")
	testkit.Same(t, "matches", transcript(compile(t, Options{}, pattern), text), regexpTranscript(pattern, text))
}

// awkward has stray bytes, carriage returns, and letters that shrink when they are folded.
func awkward(seed, size int) []byte {
	text := strings.NewReplacer("ka ", "Ka ", "se", "ſe", "?", "\xe9").Replace(string(testkit.Mixed(seed, size)))
	return []byte(text + "\n")
}

func drawOptions(r *rand.Rand) Options {
	return Options{IgnoreCase: r.IntN(2) == 0, WholeWords: r.IntN(3) == 0, WholeLines: r.IntN(5) == 0, CRLF: r.IntN(2) == 0}
}

func TestManyTextsMatchAsTheirExpressionsDo(t *testing.T) {
	r := testkit.Random(2)
	text := awkward(2, 8000)
	lines := strings.Split(string(text), "\n")
	for range 24 {
		o := drawOptions(r)
		texts := []string{`[0-9]+`}[:r.IntN(2)]
		expressions := slices.Clone(texts)
		for least := 1 + r.IntN(9); len(texts) < 3*fewTexts; {
			word := piece(r, text, 30)
			if r.IntN(8) == 0 {
				word = strings.TrimSuffix(lines[r.IntN(len(lines))], "\r")
			}
			if quoted := dialect.Quote(word); len(word) >= least && !strings.Contains(quoted, `\x{`) {
				texts = append(texts, quoted)
				expressions = append(expressions, "("+quoted+")")
			} else if len(word) >= least && dialect.Extended.IsPlain(word) {
				texts = append(texts, word)
				expressions = append(expressions, "("+word+")")
			}
		}
		hashed, automaton := compile(t, o, texts...), compile(t, o, expressions...)
		if hashed.texts == nil || automaton.texts != nil {
			t.Fatal("both took the same engine")
		}
		testkit.Same(t, fmt.Sprintf("%+v", o), transcript(hashed, text), transcript(automaton, text))
	}
}

func TestALineInPiecesMatchesAsAWholeOneDoes(t *testing.T) {
	r := testkit.Random(4)
	text := bytes.ReplaceAll(awkward(4, 4000), []byte("\n"), []byte(" "))
	verdicts := map[bool]int{}
	for i := range 300 {
		o := drawOptions(r)
		patterns := []string{piece(r, text, 20) + "x"[:r.IntN(2)]}
		switch i % 3 {
		case 0:
			patterns[0] = dialect.Quote(strings.ToValidUTF8(patterns[0], "")) + []string{"", "$", `\b.*z`}[r.IntN(3)]
		case 1:
			o.Syntax = dialect.Fixed
			patterns = append(patterns, slices.Repeat([]string{"absent"}, fewTexts)...)
		default:
			o = Options{Fuzzy: true, Edits: 1}
			patterns[0] = regexp.MustCompile(`\pL{1,40}`).FindString(patterns[0]+" e") + "x"
		}
		p := compile(t, o, patterns...)
		line := text[:r.IntN(len(text))]
		long := p.LongLine()
		for part := range slices.Chunk(line, 1+r.IntN(50)) {
			long.Add(part)
		}
		want := spans(p.Matcher(), string(line)) != "-"
		if long.End() != want {
			t.Fatalf("%q %+v in the first %d bytes: want %t", patterns[0], o, len(line), want)
		}
		verdicts[want]++
	}
	if verdicts[true] < 30 || verdicts[false] < 30 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}

// On ASCII, and away from the syntax that grep reads otherwise, Go's own engine must agree.
func FuzzAgreesWithRegexp(f *testing.F) {
	for _, pattern := range []string{`a(b|c)*d`, `\bab\b`, `^[a-c]{2,3}$`, `(ab|b)+\B.`, `b?c|^$`, `(?i)AB.`} {
		f.Add(pattern, "abcd ab\n\nbcb\nabbd")
	}
	differs := regexp.MustCompile(`[^ -~]|[*+?}]\?|\{[,0]|,0|\\[^bB.wW]|\[.*[\\[]|\(\?[^)]*\)[*+?{]`)
	notASCII := regexp.MustCompile(`[^ -~\n]`)
	f.Fuzz(func(t *testing.T, pattern, text string) {
		p, err := Compile([]string{pattern}, Options{})
		_, peerErr := regexp.Compile(pattern)
		if err != nil || peerErr != nil || differs.MatchString(pattern) || notASCII.MatchString(text) {
			return
		}
		lines := []byte(text + "\n")
		testkit.Same(t, pattern, transcript(p, lines), regexpTranscript(pattern, lines))
	})
}
