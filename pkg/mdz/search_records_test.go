package mdz_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// Records are searched on their tokens, and their numbers as values. The patterns are cut at any byte,
// so they start and end inside numbers and copies. Some have a gap, or a class in place of a digit.
func TestSearchOfRecordsEqualsPlainSearch(t *testing.T) {
	r := testkit.Random(1)
	trials := 40
	if testing.Short() {
		trials = 8
	}
	for _, text := range [][]byte{testkit.Log(1, 60_000), testkit.Table(1, 40_000), testkit.Source(1, 40_000)} {
		file := testkit.Layout{BlockBytes: 9000}.Pack(t, text)
		for trial := range trials {
			at := r.IntN(len(text) - 20)
			piece, _, _ := strings.Cut(strings.TrimLeft(string(text[at:at+3+r.IntN(16)]), "\n"), "\n")
			pattern := regexp.QuoteMeta(piece)
			switch trial % 4 {
			case 1:
				pattern = strings.Replace(pattern, " ", ".*", 1)
			case 2:
				pattern = strings.Replace(pattern, "1", "[1-9]", 1)
			case 3:
				pattern += "[ _,]*[1-9][0-9]{2}"
			}
			q := mdz.Query{Patterns: []string{pattern}, IgnoreCase: r.IntN(3) == 0, WholeWords: r.IntN(4) == 0, After: r.IntN(4) / 3}
			sameAsPlain(t, q, file, text)
		}
	}
}

// A count may leave the numbers of a line unread only if the pattern cannot tell.
func TestACountSeesTheNumbersThatAPatternDoes(t *testing.T) {
	text := testkit.Log(1, 60_000)
	file := testkit.Layout{BlockBytes: 9000}.Pack(t, text)
	for _, pattern := range []string{"finished", `in [0-9]{4}ms`, `in ...ms`, `load [^0]`, `WARN|in \d\d\d\dms`, `\bms\b`, `job_\B`, "load 0"} {
		sameWithoutPlaces(t, mdz.Query{Patterns: []string{pattern}}, file, text)
	}
}
