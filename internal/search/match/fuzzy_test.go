package match

import (
	"cmp"
	"regexp"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func distance(a, b []rune) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	if a[0] == b[0] {
		return distance(a[1:], b[1:])
	}
	return 1 + min(distance(a[1:], b), distance(a, b[1:]), distance(a[1:], b[1:]))
}

func TestFuzzyWordsAreThoseWithinTheEdits(t *testing.T) {
	r := testkit.Random(5)
	draw := func() []rune {
		word := make([]rune, 1+r.IntN(6))
		for i := range word {
			word[i] = []rune("abя")[r.IntN(3)]
		}
		return word
	}
	for range 100 {
		wanted, edits := draw(), r.IntN(3)
		line := strings.Repeat("я", 40) + string(wanted)
		var near []string
		for range 20 {
			word := draw()
			line += "—" + string(word)
			if distance(word, wanted) <= edits {
				near = append(near, string(word))
			}
		}
		p := compile(t, Options{Fuzzy: true, Edits: edits}, string(wanted))
		if got, want := spans(p.Matcher(), line), cmp.Or(strings.Join(near, "|"), "-"); got != want {
			t.Fatalf("%s within %d in %s: got %s, want %s", string(wanted), edits, line, got, want)
		}
	}
}

func TestAFingerprintHidesNoFuzzyMatch(t *testing.T) {
	r := testkit.Random(3)
	text := awkward(3, 8000)
	words := regexp.MustCompile(`\pL{4,9}['_]?\pL{2,}`).FindAllString(string(text), -1)
	for range 20 {
		word := words[r.IntN(len(words))]
		p := compile(t, Options{Fuzzy: true, Edits: r.IntN(3), IgnoreCase: r.IntN(2) == 0}, word)
		got := transcript(p, text)
		p.fuzzy.fingerprint = nil
		testkit.Same(t, word, got, transcript(p, text))
	}
}
